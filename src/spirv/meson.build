spirv_room = declare_dependency(dependencies: texture_room)
