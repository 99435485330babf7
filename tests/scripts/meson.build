test('scripts', python, args: files('test_scripts.py'))
