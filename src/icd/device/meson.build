icd_sources += files(
  'advertised.cpp',
  'device.cpp',
  'format_properties.cpp',
  'hidden.cpp',
  'hidden_properties.cpp',
  'identity.cpp',
  'instance.cpp',
  'limits.cpp',
  'private_data.cpp',
  'properties.cpp',
  'time_domains.cpp',
)
