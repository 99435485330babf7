texture_room = declare_dependency(dependencies: [format_room, jit_room])
