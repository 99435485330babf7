bench_shaders = glsl.process(
  'shaders/billboard.geom', 'shaders/billboard.vert', 'shaders/bindless.frag', 'shaders/blur.frag',
  'shaders/color.frag', 'shaders/fetch.vert', 'shaders/histogram.frag', 'shaders/instance.vert', 'shaders/lit.frag',
  'shaders/maps.frag', 'shaders/march.frag', 'shaders/material.frag', 'shaders/material.vert', 'shaders/model.vert',
  'shaders/particle.vert', 'shaders/product.comp', 'shaders/screen.vert', 'shaders/sprite.vert',
  'shaders/sprite_point.vert', 'shaders/terrain.tesc', 'shaders/terrain.tese', 'shaders/terrain.vert',
  'shaders/textured.frag', 'shaders/white.frag', 'shaders/widget.frag', 'shaders/widget.vert',
  'shaders/engine/bloom_down.frag', 'shaders/engine/bloom_up.frag', 'shaders/engine/deferred_lights.frag',
  'shaders/engine/forward.frag', 'shaders/engine/g_buffer.frag', 'shaders/engine/object.vert',
  'shaders/engine/occlusion.frag', 'shaders/engine/occlusion_blur.frag', 'shaders/engine/screen_pass.vert',
  'shaders/engine/shadow.vert', 'shaders/engine/tone_map.frag')

block_encoders = files('engine/block_encoders.cpp')

bench = executable('bench',
  'main.cpp', 'measure.cpp', 'memory_limit.cpp', 'scene.cpp', 'texture.cpp', 'vertex_streams.cpp', 'workloads.cpp',
  block_encoders, 'engine/materials.cpp', 'engine/passes.cpp', 'engine/post_processing.cpp',
  'engine/shapes.cpp', 'engine/world.cpp',
  'scenes/crowd.cpp', 'scenes/feedback.cpp', 'scenes/fetch.cpp', 'scenes/full_screen.cpp', 'scenes/interface.cpp',
  'scenes/matrix_product.cpp', 'scenes/mesh.cpp', 'scenes/new_pipelines.cpp', 'scenes/sprites.cpp',
  'scenes/terrain.cpp', 'scenes/whole_frames.cpp',
  bench_shaders, dependencies: client)
