"""What each advertised extension and feature needs, and what each release lacked: the tables of RETRIEVER_HIDE."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from registry import Registry, children, fold_condition, name_of, read_table

CORE = 'core'
# As in device/hidden.hpp. A release offers these as it does a feature.
OWN_WORDS = {'extra-queues', 'extra-samples'}
# The subject goes when none of the names is left.
Rule = tuple[str, frozenset[str]]
# Sets of names. They are alternatives of which one must be whole, or clauses that must each keep a name.
Sets = list[frozenset[str]]


def bare(token: str) -> str:
    """A feature is the same in every structure that has it."""
    return token.rpartition('::')[2]


def products(left: Sets, right: Sets) -> Sets:
    return [one | other for one in left for other in right]


class Needs:
    def __init__(self, registry: Registry, needs_path: Path) -> None:
        self.registry = registry
        self.extensions = {name_of(extension): extension for extension in registry.extensions}
        self.names = self.extensions.keys() | registry.features
        self.versions = registry.table.keys() - self.extensions.keys()
        self.rules = {*self.stated_rules(), *self.written_rules(needs_path)}
        optional = registry.features - self.required()
        brought = {name: self.features_of(extension) & optional for name, extension in self.extensions.items()}
        for feature in optional:
            if sources := frozenset(name for name in brought if feature in brought[name]):
                self.rules.add((feature, sources))
        # Hiding such an extension would take away nothing but its name.
        self.rules |= {(CORE, frozenset([name])) for name in brought if self.is_promoted(name) and not brought[name]}

    def clauses(self, condition: str | None) -> Sets:
        def of_name(token: str) -> Sets:
            return [] if token in self.versions else [frozenset({bare(token)} & self.names)]

        return fold_condition(condition, [], of_name, lambda left, right: left + right, products)

    def alternatives(self, condition: str | None) -> Sets:
        def of_name(token: str) -> Sets:
            return [frozenset({bare(token)} - self.versions)] if self.registry.holds(token) else []

        return fold_condition(condition, [frozenset()], of_name, products, lambda left, right: left + right)

    def stated_rules(self) -> Iterator[Rule]:
        for name, extension in self.extensions.items():
            yield from ((name, clause) for clause in self.clauses(extension.get('depends')))
        for part in self.registry.parts:
            for block in children(part, 'require'):
                for cause in self.alternatives(block.get('depends')):
                    # Of all that brings the need about, the least is given up: a feature before an extension.
                    owners = [name_of(part)] if part.tag == 'extension' else [*sorted(cause), CORE]
                    subject = [*sorted(cause & self.registry.features), *owners][0]
                    for feature in children(block, 'feature'):
                        yield from ((subject, clause) for clause in self.clauses(name_of(feature)))

    def written_rules(self, path: Path) -> Iterator[Rule]:
        known = {name_of(entry) for tag in ('feature', 'extensions/extension', 'types/type/member')
                 for entry in self.registry.root.findall(tag)}
        for subject, (condition,) in read_table(path).items():
            for name in {subject, *condition.replace('+', ',').split(',')} - known:
                raise SystemExit(f'{path}: vk.xml has no {name}')
            if subject in self.names | self.versions:
                yield from ((CORE if subject in self.versions else subject, clause)
                            for clause in self.clauses(condition) if clause)

    def required(self) -> set[str]:
        found = {CORE}
        while more := {name for subject, names in self.rules if subject in found and len(names) == 1
                       for name in names} - found:
            found |= more
        return found

    def features_of(self, extension: Element) -> set[str]:
        found = set(self.registry.table[name_of(extension)])
        for structure in self.registry.extending('VkPhysicalDeviceFeatures2'):
            if extension in self.registry.sources(structure):
                found.update(map(name_of, children(structure, 'member')))
        return found

    def is_promoted(self, name: str) -> bool:
        successor = self.extensions[name].get('promotedto', '')
        return successor in self.versions or (successor in self.extensions and self.is_promoted(successor))


def later_names(names: set[str], released_path: Path) -> dict[str, set[str]]:
    """By release."""
    later = {}
    for version, first_offered in read_table(released_path).items():
        for name in set(first_offered) - names:
            raise SystemExit(f'{released_path}: {version} offers {name}, so advertised.txt must too')
        names = later[version] = names - set(first_offered)
    return later


def source(registry: Registry, needs_path: Path, released_path: Path) -> list[str]:
    def table(function: str, rows: list[tuple[str, str]]) -> list[str]:
        return [f'std::span<const NameList> {function}() {{', 'static constexpr NameList table[] = {',
                *(f'  {{"{name}", "{names}"}},' for name, names in sorted(rows)), '};', 'return table;', '}']

    needs = Needs(registry, needs_path)
    offered = needs.names | OWN_WORDS
    words = [(name, name) for name in offered]
    words += [(f'after-{version}', ' '.join(sorted(names)))
              for version, names in later_names(offered, released_path).items()]
    return ['#include "icd/device/hidden.hpp"', 'namespace retriever::icd {', *table('hiding_words', words),
            *table('needs', [(subject, ' '.join(sorted(names))) for subject, names in needs.rules]), '}']
