"""A hook for MkDocs. In the site, mkdocstrings gives each signature its types, which the Markdown leaves out."""

import re

_SIGNATURE = re.compile(r"```py\n(shopbench\.(?!Campaign\()[\w.]+)\(.*?```", re.DOTALL)


def on_page_markdown(markdown: str, page, **_: object) -> str:
    return _SIGNATURE.sub(r"::: \1", markdown) if page.file.src_uri == "reference/python.md" else markdown
