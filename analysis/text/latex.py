"""Any text as LaTeX that pdflatex sets with no package."""

import re
import unicodedata

from ..wording import plain_text

_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "  # noqa: SIM905
        "varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
        strict=True,
    )
)
_MATHS = {
    "±": "pm",
    "µ": "mu",
    "×": "times",
    "†": "dagger",
    "≤": "leq",
    "≥": "geq",
    "→": "rightarrow",
    "·": "cdot",
}
_LETTERS = {
    "ß": "ss",
    "æ": "ae",
    "Æ": "AE",
    "œ": "oe",
    "Œ": "OE",
    "ø": "o",
    "Ø": "O",
    "ł": "l",
    "Ł": "L",
    "…": "dots",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_ESCAPES = (
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*`"}
    | {character: f"$\\{name}$" for character, name in (_GREEK | _MATHS).items()}
    | {character: f"\\{name}{{}}" for character, name in _LETTERS.items()}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "²": r"$^2$",
        "–": "--",
        "—": "---",
        "−": "$-$",
        "\u2019": "'",
        "\u00a0": "~",
    }
)


def latex_text(text: str) -> str:
    composed = unicodedata.normalize("NFC", plain_text(text))
    signed = re.sub(r"(?<![\w-])-(?=\d)", "−", composed)
    return "".join(
        _character(each) + "{}" * (each == after == "-")
        for each, after in zip(signed, f"{signed[1:]} ", strict=False)
    )


def _character(character: str) -> str:
    if character in _ESCAPES or character.isascii():
        return _ESCAPES.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    # XeTeX and LuaTeX can set any character; pdflatex shows its plain letter, or else its number.
    plain = letter if letter.isascii() and letter.isalpha() else f"(U+{ord(character):04X})"
    printable = character if character.isprintable() else plain
    return rf"\ifdefined\Umathchar {printable}\else {plain}\fi{{}}"
