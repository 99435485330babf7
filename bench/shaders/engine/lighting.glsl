// Physically based shading: a GGX microfacet lobe over a Lambertian one, for the sun, point lights and the sky.

const float pi = 3.14159265;

vec3 facing_reflectance(Surface surface) { return mix(vec3(0.04), surface.base_color, surface.metalness); }

vec3 reflected(Surface surface, vec3 to_eye, vec3 to_light) {
  vec3 halfway = normalize(to_eye + to_light);
  float n_l = max(dot(surface.normal, to_light), 0);
  float n_v = max(dot(surface.normal, to_eye), 1e-3);
  float n_h = max(dot(surface.normal, halfway), 0);
  float alpha = surface.roughness * surface.roughness;
  float alpha2 = alpha * alpha;

  float spread = n_h * n_h * (alpha2 - 1) + 1;
  float distribution = alpha2 / (pi * spread * spread);
  float visibility = 0.5 / (n_l * sqrt(n_v * n_v * (1 - alpha2) + alpha2) + n_v * sqrt(n_l * n_l * (1 - alpha2) + alpha2));
  vec3 fresnel = mix(facing_reflectance(surface), vec3(1), pow(clamp(1 - dot(to_eye, halfway), 0, 1), 5));
  vec3 diffuse = (1 - fresnel) * (1 - surface.metalness) * surface.base_color / pi;
  return (diffuse + fresnel * distribution * visibility) * n_l;
}

// Nine filtered comparisons around a point that is lifted a little off the surface.
float sunlit_share(Surface surface) {
  vec4 clip = frame.sun_view_projection * vec4(surface.position + 0.03 * surface.normal, 1);
  vec3 point = vec3(clip.xy * 0.5 + 0.5, min(clip.z, 1));
  vec2 texel = 1 / vec2(textureSize(shadow_map, 0));
  float sum = 0;
  for (int y = -1; y <= 1; ++y) {
    for (int x = -1; x <= 1; ++x) sum += texture(shadow_map, point + vec3(vec2(x, y) * texel, 0));
  }
  return sum / 9;
}

vec3 sky(vec3 direction) { return mix(vec3(0.10, 0.08, 0.06), vec3(0.22, 0.28, 0.40), direction.y * 0.5 + 0.5); }

vec3 shade(Surface surface) {
  vec3 to_eye = normalize(frame.eye - surface.position);
  vec3 radiance = (sky(surface.normal) * surface.base_color * (1 - surface.metalness) +
                   sky(reflect(-to_eye, surface.normal)) * facing_reflectance(surface)) * surface.occlusion;
  radiance += reflected(surface, to_eye, frame.to_sun) * frame.sun_color * sunlit_share(surface);
  for (uint index = 0; index < frame.point_light_count; ++index) {
    PointLight light = frame.point_lights[index];
    vec3 to_light = light.position - surface.position;
    float distance2 = dot(to_light, to_light);
    float reach = distance2 / (light.range * light.range);
    if (reach >= 1) continue;
    float window = 1 - reach * reach;
    radiance += reflected(surface, to_eye, to_light * inversesqrt(distance2)) * light.color * (window * window / distance2);
  }
  return radiance;
}
