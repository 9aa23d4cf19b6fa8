# `make detector REAL=FOLDER` trains build/detector.weights, from the material of `make eng`. It goes
# on where it was stopped. `DETECTOR_TILES=240` makes it a quick trial, and
# `DETECTOR_BASE=ocrtool/tessdata/detector.weights` starts from the bundled weights.

DETECTOR = build/detector
DETECTOR_SOURCES = recipes/detector

.PHONY: detector detector-needs bundle-detector
detector: build/detector.weights

bundle-detector: build/detector.weights
	cp $< ocrtool/tessdata/

detector-needs: eng-needs
	@mkdir -p $(DETECTOR) && cat $(DETECTOR_SOURCES)/*font*.txt > $(DETECTOR)/fonts.txt
	@$(BIN)/python langdata/needs.py $(DETECTOR)/fonts.txt

build/detector.weights: $(ENG_MATERIAL) | detector-needs
	$(RECIPE_PYTHON) $(DETECTOR_SOURCES)/train.py $(ENG) $(REAL_LINES) $@ \
	  $(or $(DETECTOR_TILES),170000) $(if $(DETECTOR_BASE),0.0012 $(DETECTOR_BASE),0.003)
