"""Programs built against the last release run on this library without being rebuilt.

released/ holds that release's header, its ABI, and what released_program.c printed on it. At a new
release, copy the header there, extend the program, and write the ABI with:

    abidw --headers-dir lib/include --drop-private-types --exported-interfaces-only \\
        --drop-undefined-syms --no-architecture --no-corpus-path --no-comp-dir-path \\
        --no-show-locs --no-elf-needed build/test/lib/libsegpanel.so
"""

import os
import platform
import re
import subprocess
from xml.etree import ElementTree

import pytest

from support.paths import BUILD, ROOT

HERE = ROOT / "tests/abi"
RELEASED = HERE / "released"
BASELINE = RELEASED / "libsegpanel.abi"
HEADERS = ROOT / "lib/include"
LIBRARY = BUILD / "lib/libsegpanel.so"
SYMBOLS = ROOT / "debian/libsegpanel0.symbols"
ABI_CHANGED = 4  # a bit of abidiff's exit status

# The baseline is a 64-bit one, so the layouts are also compared for 32 bits where gcc can do that.
TARGETS = [[], ["-m32"]] if platform.machine() == "x86_64" else [[]]


def run(*command, **options):
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, **options)


def output_of(*command, **options):
    done = run(*command, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def edited_copy(path, folder, old, new):
    text = path.read_text()
    assert old in text
    copy = folder / path.name
    copy.write_text(text.replace(old, new))
    return copy


def released_symbols():
    """Maps each function's name to its symbol version."""
    symbols = ElementTree.parse(BASELINE).iter("elf-symbol")
    return {symbol.get("name"): symbol.get("version") for symbol in symbols}


def abidiff(baseline):
    """The baseline only declares the private types. --headers-dir2 would hide the public too."""
    return run("abidiff", "--no-added-syms", "--no-architecture", "--fail-no-debug-info",
               baseline, LIBRARY)


def test_no_released_function_or_type_has_changed():
    done = abidiff(BASELINE)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("old, new, named", [
    ("segpanel_chip_test", "segpanel_chip_removed", "segpanel_chip_removed"),
    ("'segpanel_frame' size-in-bits='256'", "'segpanel_frame' size-in-bits='240'", "frame"),
    ("'SEGPANEL_KEY_UP' value='1'", "'SEGPANEL_KEY_UP' value='3'", "SEGPANEL_KEY_UP"),
])
def test_abidiff_notices_a_change(tmp_path, old, new, named):
    done = abidiff(edited_copy(BASELINE, tmp_path, old, new))
    assert done.returncode & ABI_CHANGED and named in done.stdout, done.stdout + done.stderr


def test_new_functions_are_in_a_new_symbol_version():
    exported = output_of("nm", "--dynamic", "--defined-only", LIBRARY)
    released = released_symbols()
    versions = dict(re.findall(r"(segpanel_\w+)@@(\S+)", exported))
    assert {name: version for name, version in versions.items()
            if version in released.values()} == released


def compiled_values(headers, target):
    """The released constants, sizes and offsets, as assembly. abidiff sees only some."""
    header = re.sub(r"/\*.*?\*/", "", (RELEASED / "segpanel.h").read_text(), flags=re.S)
    values = sorted(set(re.findall(r"\bSEGPANEL_\w+", header)) - {"SEGPANEL_H"})
    for struct in ElementTree.parse(BASELINE).iterfind(".//class-decl[@size-in-bits]"):
        name = "struct " + struct.get("name")
        values += [f"sizeof({name})", f"_Alignof({name})"]
        values += [f"offsetof({name}, {member.get('name')})" for member in struct.iter("var-decl")]
    source = "#include <segpanel.h>\n" + "".join(
        f"const long long {re.sub('[^A-Za-z0-9]+', '_', value).lower()} = {value};\n"
        for value in values)
    return output_of("cc", *target, "-ffreestanding", "-I", headers, "-S", "-x", "c", "-o-", "-",
                     input=source)


@pytest.mark.parametrize("target", TARGETS, ids=str)
def test_constants_and_layouts_are_as_released(target):
    assert compiled_values(HEADERS, target) == compiled_values(RELEASED, target)


@pytest.mark.parametrize("old, new", [
    ("SEGPANEL_MAX_KEY_EVENTS 16", "SEGPANEL_MAX_KEY_EVENTS 24"),
    ("SEGPANEL_DECODE_BCD = 4", "SEGPANEL_DECODE_BCD = 8"),
    ("void *unused[5]", "void *unused[6]"),
])
def test_a_changed_constant_or_layout_is_noticed(tmp_path, old, new):
    edited_copy(HEADERS / "segpanel.h", tmp_path, old, new)
    assert compiled_values(tmp_path, []) != compiled_values(RELEASED, [])


def link_as_released(folder):
    """Links the program against a stand-in that has only the released symbols and versions."""
    symbols = released_symbols()
    (folder / "stand-in.c").write_text("".join(f"void {name}(void) {{}}\n" for name in symbols))
    (folder / "stand-in.map").write_text("".join(
        "%s { global: %s; };\n" % (version, "; ".join(n for n in symbols if symbols[n] == version))
        for version in set(symbols.values())))
    soname = ElementTree.parse(BASELINE).getroot().get("soname")
    output_of("cc", "-shared", "-fPIC", folder / "stand-in.c", "-o", folder / "stand-in.so",
              f"-Wl,-soname,{soname},--version-script={folder / 'stand-in.map'}")
    output_of("cc", "-I", RELEASED, HERE / "released_program.c", folder / "stand-in.so",
              "-o", folder / "program")
    return folder / "program"


def test_a_released_program_does_what_it_did(tmp_path):
    program = link_as_released(tmp_path)
    called = re.findall(r"segpanel_\w+", output_of("nm", "--dynamic", "--undefined-only", program))
    assert set(called) == set(released_symbols())
    printed = output_of(program, env={**os.environ, "LD_LIBRARY_PATH": str(LIBRARY.parent)})
    assert printed == (RELEASED / "output.txt").read_text()


def check_symbols_file(path, folder):
    return run("dpkg-gensymbols", "-c4", "-plibsegpanel0", "-v999", f"-P{folder}", f"-I{path}",
               f"-e{LIBRARY.resolve()}", f"-O{folder / 'generated'}")


def test_debians_symbols_file_lists_what_the_library_exports(tmp_path):
    done = check_symbols_file(SYMBOLS, tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    entries = re.findall(r"@SEGPANEL_(\S+) (\S+)", SYMBOLS.read_text())
    assert entries and all(first_release == f"{version}.0" for version, first_release in entries)


@pytest.mark.parametrize("new", ["", " segpanel_chip_probe@SEGPANEL_0.1 0.1.0\n"])
def test_a_wrong_symbols_file_is_noticed(tmp_path, new):
    wrong = edited_copy(SYMBOLS, tmp_path, " segpanel_chip_probe@SEGPANEL_0.2 0.2.0\n", new)
    done = check_symbols_file(wrong, tmp_path)
    assert done.returncode != 0 and "segpanel_chip_probe" in done.stdout
