jit_room = declare_dependency(dependencies: ir_room)
