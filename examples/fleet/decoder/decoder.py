"""Prints the altitude in each frame, with the name of the site that heard it."""
import json
import sys

for line in sys.stdin:
    print(json.dumps({"site": sys.argv[1], "altitude": json.loads(bytes.fromhex(line))["altitude"]}))
