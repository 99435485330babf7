bench = executable('bench',
  'main.cpp', 'measure.cpp', 'read_limit.cpp', 'scene.cpp', 'texture.cpp', 'vertex_streams.cpp', 'workloads.cpp',
  'scenes/crowd.cpp', 'scenes/fetch.cpp', 'scenes/full_screen.cpp', 'scenes/matrix_product.cpp', 'scenes/mesh.cpp',
  'scenes/new_pipelines.cpp', 'scenes/sprites.cpp',
  glsl.process('shaders/color.frag', 'shaders/fetch.vert', 'shaders/instance.vert', 'shaders/lit.frag',
    'shaders/march.frag', 'shaders/material.frag', 'shaders/material.vert', 'shaders/model.vert',
    'shaders/product.comp', 'shaders/screen.vert', 'shaders/sprite.vert', 'shaders/sprite_point.vert',
    'shaders/textured.frag', 'shaders/white.frag'),
  dependencies: client)
