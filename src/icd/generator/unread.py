"""Usage: unread.py VK_XML SOURCE_FOLDER

Fails where an application may pass a flag or a chained structure that the source never names and icd/unread.txt does
not explain, and where that file explains one that the source does name.
"""

import re
import sys
from pathlib import Path
from xml.etree.ElementTree import Element

from registry import Registry, children, name_of, read_table, type_of

# The generated tables handle every structure that extends these.
GENERATED_BASES = {'VkPhysicalDeviceFeatures2', 'VkPhysicalDeviceProperties2'}


def words_of_source(folder: Path) -> set[str]:
    """The identifiers outside comments and strings."""
    words: set[str] = set()
    for path in sorted(folder.rglob('*.[ch]pp')):
        code = re.sub(r'//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"', ' ', path.read_text(encoding='utf-8'), flags=re.S)
        words.update(re.findall(r'\b(?:Vk|VK_)\w+', code))
    return words


def newest_names(registry: Registry) -> dict[str, str]:
    """For each alias of a type or an enumerator, and for each sType, what it stands for."""
    names = {name_of(entry): entry.attrib['alias'] for tag in ('type', 'enum')
             for entry in registry.root.iter(tag) if entry.get('alias')}
    for entry in registry.structures():
        names[children(entry, 'member')[0].attrib['values']] = name_of(entry)
    for alias in names:
        while names[alias] in names:
            names[alias] = names[names[alias]]
    return names


def chained_structures(registry: Registry) -> set[str]:
    return {name_of(entry) for entry in registry.structures()
            if entry.get('structextends') and GENERATED_BASES.isdisjoint(entry.attrib['structextends'].split(','))}


def passed_types(registry: Registry, newest: dict[str, str]) -> set[str]:
    """The types of all that an application fills in: parameters, and members at any depth."""
    def inputs(entries: list[Element]) -> list[str]:
        return [newest.get(type_of(entry), type_of(entry)) for entry in entries]

    waiting = list(chained_structures(registry))
    for command in registry.commands().values():
        waiting += inputs([entry for entry in children(command.definition, 'param')
                           if 'const' in (entry.text or '') or '*' not in ''.join(entry.itertext())])
    found: set[str] = set()
    while waiting:
        name = waiting.pop()
        entry = registry.types.get(name)
        if name in found or entry is None or (entry.get('returnedonly') and entry.get('category') == 'struct'):
            continue
        found.add(name)
        waiting += inputs(children(entry, 'member')) + [entry.get('bitvalues') or entry.get('requires') or '']
    return found


def passed_flags(registry: Registry, newest: dict[str, str]) -> dict[str, str]:
    """Each flag of the advertised versions and extensions that an application may pass, with its enumeration."""
    passed = passed_types(registry, newest)
    enumeration_of = {name_of(entry): entry.get('extends') or name_of(parent)
                      for parent in registry.root.iter() for entry in children(parent, 'enum') if entry.get('bitpos')}
    advertised = [entry for part in registry.parts for entry in registry.required(part, 'enum')]
    advertised += [entry for name in passed for entry in children(registry.root, f'enums[@name="{name}"]/enum')]
    names = {newest.get(name, name) for name in map(name_of, advertised)}
    return {name: enumeration_of[name] for name in names if enumeration_of.get(name) in passed}


def problems(registry: Registry, source: Path) -> list[str]:
    newest = newest_names(registry)
    named = {newest.get(word, word) for word in words_of_source(source)}
    # The driver widens flags to their 64-bit form, which repeats each under a name with a 2.
    named |= {word.replace('_2_', '_', 1) for word in named}
    flags = passed_flags(registry, newest)
    unread = (chained_structures(registry) | flags.keys()) - named
    reasons = {newest.get(name, name): reason for name, reason in read_table(source / 'icd/unread.txt').items()}
    found = [f'{name} is neither read nor listed' for name in sorted(unread)
             if name not in reasons and flags.get(name) not in reasons]
    needed = unread | {flags[name] for name in unread & flags.keys()}
    found += [f'{name} is listed, but is read or cannot be passed' for name in reasons if name not in needed]
    return found + [f'{name} is listed without a reason' for name, reason in reasons.items() if not reason]


def main() -> None:
    registry_path, source = map(Path, sys.argv[1:])
    found = problems(Registry(registry_path, source / 'icd/advertised.txt'), source)
    if found:
        raise SystemExit('\n'.join(f'{source / "icd/unread.txt"}: {problem}' for problem in found))


if __name__ == '__main__':
    main()
