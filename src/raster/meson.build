raster_room = declare_dependency(dependencies: [texture_room, vertex_fetch_room])
