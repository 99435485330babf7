vertex_fetch_room = declare_dependency(dependencies: format_room)
