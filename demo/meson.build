demo = executable('demo', 'main.cpp', 'renderer.cpp', 'scene.cpp',
  glsl.process('shaders/halo.frag', 'shaders/planet.frag', 'shaders/planet.vert', 'shaders/rock.frag',
    'shaders/rock.vert', 'shaders/sky.frag', 'shaders/sky.vert', 'shaders/star.frag', 'shaders/star.vert'),
  dependencies: client)
