"""Writes a LLaMA model with 13 million random weights as a GGUF file of 16-bit floats."""
import math
import random
import statistics
import struct

LAYERS, WIDTH, HIDDEN_WIDTH, HEADS, VOCABULARY = 4, 512, 1280, 8, 1024
WEIGHT_DEVIATION = 0.03

# GGUF's numbers for the types of values, of tensors and of tokens.
UINT32, INT32, FLOAT32, STRING, ARRAY = 4, 5, 6, 8, 9
TENSOR_F32, TENSOR_F16 = 0, 1
NORMAL, UNKNOWN, CONTROL, BYTE = 1, 2, 3, 6


def pack(kind, value):
    if kind == STRING:
        return struct.pack("<Q", len(value.encode())) + value.encode()
    if kind == ARRAY:
        element, values = value
        return struct.pack("<IQ", element, len(values)) + b"".join(pack(element, one) for one in values)
    return struct.pack({UINT32: "<I", INT32: "<i", FLOAT32: "<f"}[kind], value)


def metadata():
    """Text is read byte by byte: the other tokens only fill the vocabulary."""
    tokens = [("<unk>", UNKNOWN), ("<s>", CONTROL), ("</s>", CONTROL), *((f"<0x{n:02X}>", BYTE) for n in range(256))]
    tokens += [(f"word{n}", NORMAL) for n in range(VOCABULARY - len(tokens))]
    sizes = {"context_length": 2048, "block_count": LAYERS, "embedding_length": WIDTH,
             "feed_forward_length": HIDDEN_WIDTH, "attention.head_count": HEADS}
    return [("general.architecture", STRING, "llama"),
            *((f"llama.{name}", UINT32, size) for name, size in sizes.items()),
            ("llama.attention.layer_norm_rms_epsilon", FLOAT32, 1e-5),
            ("tokenizer.ggml.model", STRING, "llama"),
            ("tokenizer.ggml.tokens", ARRAY, (STRING, [text for text, _ in tokens])),
            ("tokenizer.ggml.token_type", ARRAY, (INT32, [kind for _, kind in tokens]))]


def shapes():
    """By tensor, the length of a row and then the number of rows."""
    layer = {"attn_norm": [WIDTH], **{f"attn_{part}": [WIDTH, WIDTH] for part in ("q", "k", "v", "output")},
             "ffn_norm": [WIDTH], "ffn_gate": [WIDTH, HIDDEN_WIDTH], "ffn_up": [WIDTH, HIDDEN_WIDTH],
             "ffn_down": [HIDDEN_WIDTH, WIDTH]}
    return {"token_embd": [WIDTH, VOCABULARY], "output_norm": [WIDTH], "output": [WIDTH, VOCABULARY],
            **{f"blk.{index}.{name}": shape for index in range(LAYERS) for name, shape in layer.items()}}


def random_weights(generator, count):
    """Each float's high byte is that of one of 256 quantiles of a normal distribution, and its low byte is noise."""
    distribution = statistics.NormalDist(0, WEIGHT_DEVIATION)
    high_bytes = bytes(struct.pack("<e", distribution.inv_cdf((n + 0.5) / 256))[1] for n in range(256))
    weights = bytearray(generator.randbytes(2 * count))
    weights[1::2] = weights[1::2].translate(high_bytes)
    return weights


def write(path, seed):
    generator, entries, tensors, data = random.Random(seed), metadata(), shapes(), bytearray()
    header = b"GGUF" + struct.pack("<IQQ", 3, len(tensors), len(entries))
    for key, kind, value in entries:
        header += pack(STRING, key) + pack(UINT32, kind) + pack(kind, value)
    for name, shape in tensors.items():
        is_norm = len(shape) == 1
        header += pack(STRING, name + ".weight") + struct.pack(f"<I{len(shape)}Q", len(shape), *shape)
        header += struct.pack("<IQ", TENSOR_F32 if is_norm else TENSOR_F16, len(data))
        data += pack(FLOAT32, 1) * WIDTH if is_norm else random_weights(generator, math.prod(shape))
    # Tensors start at multiples of 32 bytes, and the size of each is such a multiple.
    path.write_bytes(header + bytes(-len(header) % 32) + data)
