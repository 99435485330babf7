format_room = declare_dependency(dependencies: [ir_room, vulkan_headers])
