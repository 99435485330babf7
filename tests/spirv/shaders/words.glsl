// One word in and any number out for each invocation.
layout(local_size_x = 32) in;
layout(constant_id = 0) const int variant = 0;
layout(binding = 0) readonly buffer Inputs { uint inputs[]; };
layout(binding = 1) buffer Outputs { uint outputs[]; };
#define id gl_GlobalInvocationID.x
