"""The files of a user's OpenFOAM case that hold its settings, and whether they would run code of their own."""

import re
from pathlib import Path

from ddms.errors import InputError
from ddms.files.foam_text import without_comments
from ddms.geometry.readers.foam_folders import content_of, plain_or_gzipped

DEEPEST_INCLUDE = 20
_INCLUDE = re.compile(r'#(include|sinclude|includeIfPresent)\s+"([^"]*)"')
_PLACES = {"$FOAM_CASE": "", "${FOAM_CASE}": "", "<case>": "", "<system>": "system", "<constant>": "constant"}
_HARMLESS_DIRECTIVES = "includeEtc|sincludeEtc|inputMode|remove|eval|if|ifeq|elif|else|endif|default|merge|overwrite"
_CODE = re.compile(
    rf"#(?!(?:{_HARMLESS_DIRECTIVES})\b|[{{}}])\s*\w*"  # such as #codeStream, #calc, or an #include that is left
    r'|#s?includeEtc\s*"(?:[^"]*(?:\.\.|\$|<|~)|/)[^"]*"|\b\w*[cC]oded\w*|\bcode\w*\s*(?:#\{|["$])|\bsystemCall\b'
    r"|\b\w*[lL]ibs\b\"?\s*(?:\([^)]*[/$<~]|[\"$])"
)


def zero_folder(case: Path) -> Path:
    """The fields that the case starts from. Those in 0 may have been mapped onto its own mesh."""
    zero, original = case / "0", case / "0.orig"
    is_usable = plain_or_gzipped(zero / "U") and not any(b"nonuniform" in content_of(zero / name) for name in "Up")
    return zero if is_usable or not plain_or_gzipped(original / "U") else original


def settings_of(case: Path) -> dict[str, bytes]:
    """By their place in a new case, and with what they include. Meshing and function objects are left out."""
    files = {
        f"system/{name}": case / "system" / name
        for name in ("controlDict", "fvSchemes", "fvSolution", "fvOptions", "fvConstraints")
    }
    for place, folder in (("constant", case / "constant"), ("0", zero_folder(case))):
        plain = (file.with_name(file.name.removesuffix(".gz")) for file in sorted(folder.glob("*")) if file.is_file())
        files |= {f"{place}/{file.name}": file for file in plain if not file.name.endswith(("Dict", ".orig", "~"))}
    contents = {place: content_of(file) for place, file in files.items()}
    contents["system/controlDict"] = _without_functions(contents["system/controlDict"])
    return {
        place: _with_includes(content, files[place], case, 0)
        for place, content in contents.items()
        if re.search(rb"class\s+vol\w+Field" if place.startswith("0/") else rb"FoamFile", content[:5000])
    }


def code_in(settings: dict[str, bytes]) -> str | None:
    """The first place at which OpenFOAM would compile, load or run something that the case brings."""
    for place, content in settings.items():
        text = content.decode("latin-1")
        # A comment is passed over only if nothing before it on its line could make OpenFOAM read it otherwise.
        text = re.sub(r'(?m)^([^"#\n]*?)//[^\n*"]*$', r"\1", text)
        if found := _CODE.search(text):
            return f"{found[0].strip()[:40]} in {place}"
    return None


def _without_functions(control: bytes) -> bytes:
    text = without_comments(control)
    if start := re.search(r"(?m)^\s*functions\s*\{", text):
        depth = 1
        for brace in re.finditer(r"[{}]", text[start.end() :]):
            if not (depth := depth + (1 if brace[0] == "{" else -1)):
                return (text[: start.start()] + "\n" + text[start.end() + brace.end() :]).encode("latin-1")
    return control


def _with_includes(content: bytes, file: Path, case: Path, depth: int) -> bytes:
    def included(directive: re.Match[str]) -> str:
        name = directive[2]
        for token, place in _PLACES.items():
            name = name.replace(token, str(case / place))
        if "$" in name:
            return directive[0]
        path = file.parent / name
        if (directive[1] == "include" and not plain_or_gzipped(path)) or depth > DEEPEST_INCLUDE:
            raise InputError(f"air.cfd.template: {file} includes {directive[2]}, which is missing or includes itself.")
        inner = _with_includes(content_of(path), path, case, depth + 1)
        return "\n" + re.sub(r"FoamFile\s*\{[^}]*\}", "", without_comments(inner)) + "\n"

    if not _INCLUDE.search(content.decode("latin-1")):
        return content
    return _INCLUDE.sub(included, without_comments(content)).encode("latin-1")
