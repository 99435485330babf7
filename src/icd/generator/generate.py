"""Usage: generate.py VK_XML ADVERTISED_TXT NEEDS_TXT RELEASED_TXT ICD_JSON OUTPUT_FOLDER"""

import json
import sys
from pathlib import Path

import commands
import needs
import structures
from registry import Registry


def manifest(registry: Registry, checkout_manifest: Path) -> str:
    """The checkout's manifest, for a library beside it."""
    contents = json.loads(checkout_manifest.read_text(encoding='utf-8'))
    if not contents['ICD']['api_version'].startswith(registry.version + '.'):
        raise SystemExit(f'{checkout_manifest}: api_version must be {registry.version}, as in advertised.txt')
    contents['ICD']['library_path'] = './' + Path(contents['ICD']['library_path']).name
    return json.dumps(contents, indent=2)


def main() -> None:
    registry_path, table_path, needs_path, released_path, checkout_manifest, folder = map(Path, sys.argv[1:])
    registry = Registry(registry_path, table_path)
    sources = {
        'api.hpp': commands.header(registry),
        'entry_points.cpp': commands.source(registry),
        'extended_properties.hpp': structures.properties_header(registry),
        'needs.cpp': needs.source(registry, needs_path, released_path),
        'structure_types.hpp': structures.structure_types_header(registry),
        'tables.cpp': structures.source(registry),
    }
    outputs = {name: '\n'.join(['// Generated from vk.xml and advertised.txt.'] + lines)
               for name, lines in sources.items()}
    outputs['retriever_icd.json'] = manifest(registry, checkout_manifest)
    for name, text in outputs.items():
        path = folder / name
        # An untouched header recompiles nothing.
        if not path.exists() or path.read_text(encoding='utf-8') != text + '\n':
            path.write_text(text + '\n', encoding='utf-8')


if __name__ == '__main__':
    main()
