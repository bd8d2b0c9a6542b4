"""The front door: commands, reports, figures and exports.

`quakebook.importing` and `quakebook.exports` have the calls behind `import` and `export`.
"""
