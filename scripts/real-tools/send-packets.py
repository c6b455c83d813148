"""Sends each packet through the OUTPUT chain, and reads the kernel's verdict from the rule counters."""

import json
import re
import socket
import struct
import subprocess
import sys

TABLES = sys.argv[1]
FAMILY = socket.AF_INET if TABLES == "iptables" else socket.AF_INET6
MARK = 7


def build(packet):
    if "icmp_type" in packet:
        body = struct.pack("!BBHI", packet["icmp_type"], packet["icmp_code"], 0, 0)
    elif packet["proto"] == 17:
        body = struct.pack("!HHHH", packet["sport"], packet["dport"], 8, 0)
    else:
        body = struct.pack("!HHIIBBHHH", packet["sport"], packet["dport"], 0, 0, 0x50, packet["flags"], 0, 0, 0)
    addresses = socket.inet_pton(FAMILY, packet["src"]) + socket.inet_pton(FAMILY, packet["dst"])
    if FAMILY == socket.AF_INET:
        return struct.pack("!BBHHHBBH", 0x45, 0, 20 + len(body), 0, 0, 64, packet["proto"], 0) + addresses + body
    return struct.pack("!IHBB", 6 << 28, len(body), packet["proto"], 64) + addresses + body


def verdict(packet):
    subprocess.run([TABLES, "-Z"], check=True)
    with socket.socket(FAMILY, socket.SOCK_RAW, socket.IPPROTO_RAW) as sender:
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, packet["out"].encode())
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_MARK, MARK)
        try:
            sender.sendto(build(packet), (packet["dst"], 0))
            action = "ACCEPT"
        except PermissionError:
            action = "DROP"
    saved = subprocess.check_output([TABLES + "-save", "-c", "-t", "filter"], text=True)
    deciding = re.search(r'^\[1:\d+\] .*--comment "L(\d+) .*" -j (ACCEPT|DROP)$', saved, re.MULTILINE)
    return {"action": action, "line": deciding and int(deciding.group(1))}


# The kernel's own packets, such as neighbour discovery, must not reach the counters.
subprocess.run([TABLES, "-t", "raw", "-F"], check=True)
subprocess.run([TABLES, "-t", "raw", "-A", "OUTPUT", "-m", "mark", "!", "--mark", str(MARK), "-j", "DROP"], check=True)
print(json.dumps([verdict(packet) for packet in json.load(sys.stdin)]))
