#include "jit/elf_image.hpp"

#include <elf.h>

#include <cstring>

namespace retriever::jit {
namespace {

#if defined(__x86_64__)
constexpr uint16_t machine = EM_X86_64;
#else
constexpr uint16_t machine = EM_AARCH64;
#endif

enum Section : uint16_t { no_section, text, symbols, strings, section_count };

// The routine's name follows these, in the one table of strings.
constexpr char section_names[] = "\0.text\0.symtab\0.strtab";
constexpr uint32_t name_offsets[] = {0, 1, 7, 15};

struct Headers {
  Elf64_Ehdr file;
  Elf64_Phdr segment;
  Elf64_Shdr sections[section_count];
  Elf64_Sym symbols[2];
};

Elf64_Ehdr file_header() {
  return {.e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
          .e_type = ET_DYN,
          .e_machine = machine,
          .e_version = EV_CURRENT,
          .e_phoff = offsetof(Headers, segment),
          .e_shoff = offsetof(Headers, sections),
          .e_ehsize = sizeof(Elf64_Ehdr),
          .e_phentsize = sizeof(Elf64_Phdr),
          .e_phnum = 1,
          .e_shentsize = sizeof(Elf64_Shdr),
          .e_shnum = section_count,
          .e_shstrndx = strings};
}

}  // namespace

std::vector<std::byte> make_elf_image(const std::string& name, const Code& code, uint64_t address, bool with_bytes) {
  constexpr size_t max_name_bytes = 256;
  const std::string names = std::string(section_names, sizeof section_names) + name.substr(0, max_name_bytes) + '\0';
  const uint64_t offset = with_bytes ? elf_code_offset : 0;
  const uint64_t size = code.bytes.size();
  const uint64_t entry = code.entry_offset;

  Headers headers{.file = file_header()};
  headers.segment = {PT_LOAD, PF_R | PF_X, offset, address, address, with_bytes ? size : 0, size, 4096};
  headers.sections[text] = {.sh_type = with_bytes ? uint32_t{SHT_PROGBITS} : SHT_NOBITS,
                            .sh_flags = SHF_ALLOC | SHF_EXECINSTR,
                            .sh_addr = address + entry,
                            .sh_offset = with_bytes ? offset + entry : 0,
                            .sh_size = size - entry};
  headers.sections[symbols] = {.sh_type = SHT_SYMTAB,
                               .sh_offset = offsetof(Headers, symbols),
                               .sh_size = sizeof headers.symbols,
                               .sh_link = strings,
                               .sh_info = 1,
                               .sh_entsize = sizeof(Elf64_Sym)};
  headers.sections[strings] = {.sh_type = SHT_STRTAB, .sh_offset = sizeof headers, .sh_size = names.size()};
  for (int i = 0; i < section_count; ++i) headers.sections[i].sh_name = name_offsets[i];
  headers.symbols[1] = {sizeof section_names, ELF64_ST_INFO(STB_GLOBAL, STT_FUNC), 0, text, address + entry,
                        size - entry};

  std::vector<std::byte> image(with_bytes ? offset + size : sizeof headers + names.size());
  std::memcpy(image.data(), &headers, sizeof headers);
  std::memcpy(image.data() + sizeof headers, names.data(), names.size());
  if (with_bytes) std::memcpy(image.data() + offset, code.bytes.data(), size);
  return image;
}

}  // namespace retriever::jit
