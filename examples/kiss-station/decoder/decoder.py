import json, sys
call = lambda field: bytes(byte >> 1 for byte in field).decode().strip()
for line in sys.stdin:
    frame = bytes.fromhex(line)
    print(json.dumps({"from": call(frame[7:13]), "to": call(frame[:6]), "info": frame[16:].decode("latin-1")}))
