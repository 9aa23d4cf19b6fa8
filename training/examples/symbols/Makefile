# A model for eight map symbols, from one sheet and its transcript: make evaluate
MODEL = symbols
SHEETS = sheet.png
TESTS = proof.png
EVAL_FLAGS = --psm 6

include $(shell ocrtool train --makefile)
