exec_room = declare_dependency(dependencies: raster_room)
