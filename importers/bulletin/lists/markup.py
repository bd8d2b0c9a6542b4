"""One plain spelling for a line, whichever mix of LaTeX, Markdown, HTML and Unicode the OCR chose.

Subscripts become `_{...}`, superscripts `^{...}`, and every tab or run of leader dots the column mark `|`.
"""

import html
import re
import unicodedata

_SUBSCRIPTS = re.compile(r"[₀-₉]+(?:,\s?[₀-₉]+)*")
_SUPERSCRIPTS = re.compile(r"[⁽⁰¹²³⁴-⁹⁾ᵉʳʰᵐˢ]+")
_REWRITES = tuple(
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"<sub>([^<]*)</sub>", r"_{\1}"),
        (r"<sup>([^<]*)</sup>", r"^{\1}"),
        (r"</t[dh]>", "\t"),
        (r"</?(?:t[dhr]|table|tbody|thead|[biup]|em|strong|br|span|div)\b[^<>]*>", " "),
        (r"\\(?:text|mathrm|mathit)\{([^{}]*)\}", r"\1"),
        (r"\\[lc]?dots|…", "..."),
        (r"\\q?quad|\\[,;! ]|\$|^\s*#+", " "),
        (r"\*{1,2}(\w[^*]*?)(?<=\S)\*{1,2}", r"\1"),
        (r"([_^])(\w)", r"\1{\2}"),
        (r"(?<=\d) ?\^\{(?:er|re)\}|(?<=\b1) ?er\b", ""),
        (r"(?<=\d) ?\^\{(e|h|m|s|mm)\}", r"\1 "),
        (r"[’ʼ`]", "'"),
        (r"[‐‑\u00ad]", "-"),
        (r"\t|(?<!\bs)\.(?: ?\.)+|(?<=\bs\.)\.(?: ?\.)+", "|"),
        (r"\s+", " "),
        (r" ?\|[ |]*", " | "),
    )
)


def plain(line: str) -> str:
    text = unicodedata.normalize("NFC", html.unescape(line))
    text = _SUBSCRIPTS.sub(lambda found: f"_{{{unicodedata.normalize('NFKC', found[0])}}}", text)
    text = _SUPERSCRIPTS.sub(lambda found: f"^{{{unicodedata.normalize('NFKC', found[0])}}}", text)
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text.strip(" |")


def readable(text: str) -> str:
    """A plain line without column marks and footnote calls, as a remark or in a message."""
    text = re.sub(r"\(\^\{[^}]*\}\)|\^\{[^}]*\}| \*", "", text)
    # On the line, the phase V₁ would look like a damaged degree VI.
    text = re.sub(r"\bV ?_\{(\d)\}", lambda label: "V" + "₀₁₂₃₄₅₆₇₈₉"[int(label[1])], text)
    text = re.sub(r" ?_\{([^}]*)\}", r"\1", text).replace("|", " ")
    text = re.sub(r"\.{2,}", ".", " ".join(text.split()))
    return re.sub(r" ([,.;])", r"\1", text).strip(" ,;")
