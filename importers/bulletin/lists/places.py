"""The places that an entry says felt the shock, each with its degree.

A name counts where it opens a clause or follows a word of place (`ressenti à`). A name that only gives a
bearing (`près de Taza`, `(région Batna)`, `220 km. d'Alger`) does not. A degree belongs to the last name
before it.
"""

import re
from dataclasses import dataclass

from catalog.values import Intensity, name_key
from importers.bulletin.lists.gazetteer import exact_place

_ROMAN = r"[IVXl1]{0,3}[IVX][IVXl1]{0,3}|lll?"
_DEGREE = rf"(?:{_ROMAN})(?: ?(?:à|-|–|et|ou) ?(?:{_ROMAN}))?(?![\w'])"
_NOT_NAME = rf"(?:{_ROMAN}|[NSEWO]{{1,4}}|SM)(?![\w'])"
_WORD = r"[^\W\d_]+(?:' ?[^\W\d_]+)?"
_CAPITALISED = rf"(?!{_NOT_NAME})(?=[A-ZÀ-Ý]){_WORD}"
_LINK = r"(?:el|El|ben|bou|du|de|des|le|la|les|en|ed|es|sur)"
_NAME = (
    rf"(?:[lL]'|cap |oued |douar )?{_CAPITALISED}"
    rf"(?:-(?!{_NOT_NAME}){_WORD}| ?- ?{_CAPITALISED}|(?: de la| {_LINK})? {_CAPITALISED}| de l'{_CAPITALISED})*"
)
# An initial is told from a degree by opening its clause: `; V. Dury` but `Bouzaréah V. Dans`.
_INITIAL = r"(?:^|(?<=[,;:] ))(?:[A-Z]\. ?|l(?:a|es?) )"
_TOKEN = re.compile(rf"(?<!\w)(?:(?P<name>(?:{_INITIAL})?{_NAME})|(?P<degree>{_DEGREE}))")
_ASIDE = re.compile(rf"\bV[₀-₉]|\((?!{_DEGREE}\))[^()]*\)")
_CLAUSE_END = re.compile(r"[,;:]|(?<!\bkm)\.")
_BEARING = re.compile(r"\b(?:km|foyer|[ée]picentre|près|entre)\b", re.I)
_PLACE_WORD = re.compile(r"(?:\b(?:à|au|vers|ligne d[e'])|^répliques?|^et) ?$", re.I)
_AREA_WORD = re.compile(r"\b(?:région|environs)(?: d[e'u])? ?$", re.I)
_NOT_FELT = re.compile(r"\b(?:non|pas|rien) (?:ressenti|perçu)", re.I)
_SOURCE = re.compile(r"\((?:(?:S\.? ?M\b|[Pp]resse|[Jj]ourna|Dép|M\. )[^()]*|P)\)|\bSM\b")
# Words that open a sentence in these lists, and so have a capital without naming a place.
_FRENCH_TEXT = """
    a aire apres assez au aucun aucune autre avec bruit bruits ce ces cette choc chocs dans de degats degre
    des destructeur destructif detonation deux direction du duree elle en enregistre environs epicentre
    faible faibles fort forte fortes foyer fremissement grondement grondements il inscrit inscrits intensite
    la le leger legere legeres les leur maisons maximum meme microseisme mouvement murs nombreuses non
    nouvelle on ondulatoire oscillation oscillations panique pas pendant percu percue petite plusieurs
    population precede premiere pres presse quatre quelques region replique repliques ressenti ressentie
    ressenties rien roulement secousse secousses seisme seismes serie style sur toute traces tremblement
    trepidation tres trois un une vers vibration vibratoire violent violente voir zone
"""
_OPENS_NAMES = frozenset(("la", "le", "les", "fort", "petite", "deux", "trois", "quatre"))
_FRENCH = frozenset(_FRENCH_TEXT.split())


@dataclass
class Mention:
    """`remark` is what the entry goes on to say before it names another place."""

    printed: str
    start: int
    end: int
    is_area: bool = False
    is_doubtful: bool = False
    felt: bool = True
    degree: str | None = None
    remark: str = ""

    def intensity(self) -> Intensity:
        """Raises ValueError for a numeral that is no degree."""
        if self.degree is None:
            return Intensity(felt=self.felt)
        numerals = re.findall(r"[IVXl1]+", self.degree)
        return Intensity.parse("-".join(re.sub("[l1]", "I", numeral) for numeral in numerals))


def source_marks(description: str) -> str | None:
    """Who reported it: `SM` (Service Météorologique), a newspaper or a correspondent."""
    marks = [found[0].strip("()") for found in _SOURCE.finditer(description)]
    return "; ".join(dict.fromkeys(marks)) or None


def find_mentions(description: str) -> tuple[list[Mention], list[str]]:
    """The places, and any degrees that belong to none."""
    text = _ASIDE.sub(lambda aside: " " * len(aside[0]), description)
    mentions: list[Mention] = []
    stray: list[str] = []
    maximum: str | None = None
    for token in _TOKEN.finditer(text):
        if token["name"]:
            if mention := _mention(text, token, mentions):
                mention.degree = maximum if _clause_before(text, mention.start) else None
                mentions.append(mention)
        elif re.match(r",? (?:vers|à) (?=[A-ZÀ-Ý])", text[token.end() :]) and not _follows(
            text, mentions, token
        ):
            maximum = token["degree"]
        elif mentions and mentions[-1].degree is None:
            mentions[-1].degree = token["degree"]
        else:
            stray.append(token["degree"])
    if maximum and all(mention.degree != maximum for mention in mentions):
        stray.append(maximum)
    _add_remarks(description, mentions)
    return mentions, stray


def _follows(text: str, mentions: list[Mention], token: re.Match[str]) -> bool:
    return bool(mentions) and not text[mentions[-1].end : token.start()].strip(" ,(")


def _clause_before(text: str, position: int) -> str:
    return _CLAUSE_END.split(text[:position])[-1].strip()


def _mention(text: str, token: re.Match[str], earlier: list[Mention]) -> Mention | None:
    name = _without_leading_words(token["name"])
    if not name:
        return None
    start, end = token.end() - len(name), token.end()
    clause = _clause_before(text, start)
    since_felt = re.split(r"ressenti|perçu", clause, flags=re.I)[-1]
    joined = bool(earlier) and text[earlier[-1].end : start].strip(" IVX") == "et"
    is_area = bool(_AREA_WORD.search(clause))
    if _BEARING.search(since_felt) or (is_area and earlier and not _has_degree(text, end)):
        return None
    if clause and not (joined or is_area or _PLACE_WORD.search(clause) or _has_degree(text, end)):
        return None
    if _opens_a_sentence(text, name, start, end):
        return None
    following = _CLAUSE_END.split(text[end:])[0]
    felt = not _NOT_FELT.search(clause) and not _NOT_FELT.search(following)
    is_doubtful = "probablement" in clause or "peut-être" in clause
    return Mention(name, start, end, is_area, is_doubtful, felt)


def _has_degree(text: str, end: int) -> bool:
    return bool(re.match(rf" +{_DEGREE}", text[end:]))


def _without_leading_words(name: str) -> str:
    """`Réplique Mac-Mahon` names Mac-Mahon; `La Calle` keeps its article."""
    while name and not exact_place(name):
        first, _, rest = name.partition(" ")
        key = name_key(re.sub(r"^[LlDd]'", "", first))
        if key not in _FRENCH or (key in _OPENS_NAMES and rest):
            break
        name = re.sub(r"^(?:de la|de|du|des) ", "", rest)
    return name


def _opens_a_sentence(text: str, name: str, start: int, end: int) -> bool:
    """After a full stop, an unknown word that runs on in lower case owes its capital to grammar."""
    after_stop = text[:start].rstrip().endswith(".")
    return after_stop and not exact_place(name) and bool(re.match(r" +[a-zà-ÿ]", text[end:]))


def _add_remarks(description: str, mentions: list[Mention]) -> None:
    for index, mention in enumerate(mentions):
        stop = mentions[index + 1].start if index + 1 < len(mentions) else len(description)
        said = _SOURCE.sub("", description[mention.end : stop])
        if mention.degree:
            said = re.sub(rf"\(?\b{re.escape(mention.degree)}\b\)?", "", said, count=1)
        said = re.sub(r"\b(?:et|à|vers|etc|ligne de)[ .]*$", "", " ".join(said.split()))
        mention.remark = said.lstrip(" ,;.'").rstrip(" ,;")
        mention.is_doubtful |= mention.remark.startswith(("(?)", "?"))
