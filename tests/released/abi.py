"""Prints C++ that compiles only if today's nashveil.h keeps all that an earlier one declares.

Usage: abi.py HEADER...

abidiff cannot do this: the archive holds no C types, and no archive holds a macro.
"""

import re
import sys
from pathlib import Path

STRUCT = re.compile(r"typedef struct (\w+) \{(.*?)\} \1;", re.DOTALL)
FIELD = re.compile(r"\(\*(\w+)\)|(\w+)(?:\[\w+\])*;")
CONSTANT = re.compile(r"^#define (\w+) (\d+)$", re.MULTILINE)
MACRO = re.compile(r"^#define (\w+)", re.MULTILINE)
DECLARATION = re.compile(r"^(?:typedef [\w ]+|\w[\w *]*\bnashveil_\w+\([^;]*\));", re.MULTILINE)


def claim(condition, name):
    print(f'static_assert({condition}, "{name} has changed");')


def keep_struct(name, body):
    old, new = f"released_{name}", name
    print(f"struct {old} {{{body}}};")
    fields = [pointer or plain for pointer, plain in FIELD.findall(body)]
    assert len(fields) == body.count(";"), f"a field of {name} was not understood"
    for field in fields:
        claim(f"offsetof({new}, {field}) == offsetof({old}, {field})", f"the place of {name}.{field}")
        claim(f"__is_same(decltype({new}::{field}), decltype({old}::{field}))", f"the type of {name}.{field}")
    claim(f"alignof({new}) == alignof({old})", f"the alignment of {name}")
    # Only a struct that states its size may grow.
    claim(f"sizeof({new}) {'>=' if fields[0] == 'size' else '=='} sizeof({old})", f"the size of {name}")


def main(*paths):
    header = re.sub(r"/\*.*?\*/", "", "".join(Path(path).read_text() for path in paths), flags=re.DOTALL)
    structs, declarations = STRUCT.findall(header), DECLARATION.findall(header)
    assert len(structs) == len(re.findall(r"typedef struct \w+ \{", header)) > 0, (
        "a struct was not understood"
    )
    calls = set(re.findall(r"\b(nashveil_\w+)\(", header))
    assert all(f"{call}(" in "".join(declarations) for call in calls), "a call was not understood"

    print('#include "nashveil.h"')
    for macro in MACRO.findall(header):
        print(f"#ifndef {macro}\n#error {macro} is gone\n#endif")
    for name, value in CONSTANT.findall(header):
        claim(f"{name} {'>' if name == 'NASHVEIL_VERSION_NUMBER' else '=='} {value}", name)
    for name, body in structs:
        keep_struct(name, body)
    # A name must be there already, and to declare it again with another type is an error.
    for call in sorted(calls):
        print(f"using has_{call} = decltype({call});")
    print('extern "C" {', *declarations, "}", sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
