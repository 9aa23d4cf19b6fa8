# A model for one typeface: make FONTS=path/to/MyFont.ttf evaluate
MODEL = typeface
FONTS = DejaVu_Serif
TESTS = $(BUILD)/proof.tif

include $(shell ocrtool train --makefile)

# A page that training never saw: other text, at another size. Its box file is the truth.
evaluate: $(BUILD)/proof.tif
$(BUILD)/proof.tif: proof.txt $(MODEL).traineddata
	$(OCRTOOL) text2image --text $< --font $(firstword $(FONTS)) --ptsize 11 --seed 7 \
	  --xsize 2000 --outputbase $(basename $@)
