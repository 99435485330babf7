/* LLVM's static constructors allocate. The module runs them itself, where a failure can be survived: see module.cpp. */
SECTIONS {
  .llvm_constructors : ALIGN(8) {
    HIDDEN(retriever_first_constructor = .);
    KEEP(*libLLVM*.a:*(.init_array))
    HIDDEN(retriever_end_of_constructors = .);
  }
} INSERT BEFORE .init_array;
