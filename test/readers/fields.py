"""Prints, as JSON, each field's value in the first cell, as meshio reads it: fields.py FILE."""
import json
import sys

import meshio

print(json.dumps({name: float(blocks[0][0]) for name, blocks in meshio.read(sys.argv[1]).cell_data.items()}))
