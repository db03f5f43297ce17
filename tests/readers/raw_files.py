"""Writers of each format's variants, from the specifications and sharing no code with the readers."""

import json
import struct

import h5py
import numpy as np

ORIGIN = (2022, 3, 2, 15, 10, 30, 0, 0)


def open_ephys_binary(folder, streams, events=(), old=False):
    """Streams: name, samples, and optionally numbers, rate, channels. Events: name, numbers, states."""
    structure = {"GUI version": "0.4.6" if old else "1.0.1", "continuous": [], "events": [], "spikes": []}

    def entry(item, where, suffix, numbers):
        where.mkdir(parents=True)
        np.save(where / ("timestamps.npy" if old else "sample_numbers.npy"), np.asarray(numbers, np.int64))
        if not old:
            np.save(where / "timestamps.npy", np.full(len(numbers), -1.0))
        named = {} if old else {"stream_name": item["name"].partition(".")[2]}
        return {"folder_name": f"{item['name']}/{suffix}", "sample_rate": item.get("rate", 1000), **named}

    for item in streams:
        samples, where = item["samples"], folder / "continuous" / item["name"]
        described = entry(item, where, "", item.get("numbers", range(len(samples))))
        samples.tofile(where / "continuous.dat")
        default = [(f"CH{index + 1}", 0.195, "uV") for index in range(samples.shape[1])]
        keys = ("channel_name", "bit_volts", "units", "type")
        channels = [dict(zip(keys, channel, strict=False)) for channel in item.get("channels", default)]
        structure["continuous"].append(described | {"num_channels": len(channels), "channels": channels})
    for item in events:
        name = "TTL_1" if old else "TTL"
        where = folder / "events" / item["name"] / name
        structure["events"].append(entry(item, where, f"{name}/", item["numbers"]))
        np.save(where / ("channel_states.npy" if old else "states.npy"), np.int16(item["states"]))
    (folder / "structure.oebin").write_text(json.dumps(structure))
    return folder


def _legacy_header(channel, bit_volts):
    fields = {"format": "'Open Ephys Data Format'", "version": 0.4, "header_bytes": 1024}
    fields |= {"channel": f"'{channel}'", "sampleRate": 1000, "blockLength": 1024, "bitVolts": bit_volts}
    return "".join(f"header.{key} = {value};\n" for key, value in fields.items()).encode().ljust(1024)


def legacy_channel(path, channel, samples, numbers=None, recordings=None, bit_volts=0.195):
    records = np.pad(samples, (0, -len(samples) % 1024)).reshape(-1, 1024)
    numbers = 1024 * np.arange(len(records)) if numbers is None else numbers
    body = b"".join(
        struct.pack("<qHH", number, 1024, recording)
        + record.astype(">i2").tobytes()
        + bytes([*range(9), 255])
        for number, recording, record in zip(numbers, recordings or [0] * len(records), records, strict=True)
    )
    path.write_bytes(_legacy_header(channel, bit_volts) + body)


def legacy_events(path, events):
    """Each is number, type, processor, state, line from 0, recording."""
    body = b"".join(struct.pack("<qhBBBBH", number, 0, *rest) for number, *rest in events)
    path.write_bytes(_legacy_header("Events", 1) + body)


def nsx(path, blocks, version=(2, 3), period=30, clock_hz=30_000, channels=None):
    """Blocks are (tick, samples); channels are (label, largest value, unit)."""
    n_channels = blocks[0][1].shape[1]
    if version == (2, 1):
        header = struct.pack(
            f"<8s16sII{n_channels}I", b"NEURALSG", b"", period, n_channels, *range(1, n_channels + 1)
        )
        path.write_bytes(header + blocks[0][1].tobytes())
        return path
    magic, block_format = (b"BRSMPGRP", "<BQI") if version[0] == 3 else (b"NEURALCD", "<BII")
    sizes = 314 + 66 * n_channels, b"", b"", period, clock_hz
    content = struct.pack("<8sBBI16s256sII8HI", magic, *version, *sizes, *ORIGIN, n_channels)
    channels = channels or [(b"elec%d" % (index + 1), 8191, b"uV") for index in range(n_channels)]
    for number, (label, top, unit) in enumerate(channels, 1):
        content += struct.pack(
            "<2sH16sBB4h16s20x", b"CC", number, label, 1, 1, -32764, 32764, -top, top, unit
        )
    body = (struct.pack(block_format, 1, tick, len(samples)) + samples.tobytes() for tick, samples in blocks)
    path.write_bytes(content + b"".join(body))
    return path


def nev(path, packets=(), version=(2, 3), clock_hz=30_000, origin=ORIGIN, nv_per_bit=(250, 250, 250)):
    """Packets are (tick, id, reason, word)."""
    magic, packet_format = (b"BREVENTS", "<QHBxH") if version[0] == 3 else (b"NEURALEV", "<IHBxH")
    sizes = 336 + 32 * len(nv_per_bit), 104, clock_hz, 30_000
    content = struct.pack("<8sBBH4I8H288xI", magic, *version, 1, *sizes, *origin, len(nv_per_bit))
    for number, scale in enumerate(nv_per_bit, 1):
        content += struct.pack("<8sHBBH18x", b"NEUEVWAV", number, 1, 1, scale)
    path.write_bytes(
        content + b"".join(struct.pack(packet_format, *packet).ljust(104, b"\0") for packet in packets)
    )


def _put(group, name, value):
    if isinstance(value, dict):
        node, kind = group.create_group(name), "struct"
        for key, member in value.items():
            _put(node, key, member)
    elif isinstance(value, list):  # one field of a struct array
        cells = group.file.require_group("#refs#")
        references = [[_put(cells, str(len(cells)), cell).ref] for cell in value]
        return group.create_dataset(name, data=references, dtype=h5py.ref_dtype)
    elif isinstance(value, str):
        node, kind = group.create_dataset(name, data=np.uint16([[ord(letter)] for letter in value])), "char"
    else:
        node = group.create_dataset(name, data=np.atleast_2d(value).T)
        kind = {"float64": "double", "float32": "single"}.get(node.dtype.name, node.dtype.name)
    node.attrs["MATLAB_class"] = np.bytes_(kind)
    return node


def mat_73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            _put(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
