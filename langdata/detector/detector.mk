# `make detector` trains build/detector.weights, from the text, pages and pictures of `make eng`. It
# goes on where it was stopped. `make detector DETECTOR_TILES=240` is a quick trial.

DETECTOR = build/detector
DETECTOR_SOURCES = langdata/detector

.PHONY: detector detector-needs bundle-detector
detector: build/detector.weights

bundle-detector: build/detector.weights
	cp $< ocrtool/tessdata/

detector-needs: eng-needs
	@mkdir -p $(DETECTOR) && cat $(DETECTOR_SOURCES)/*font*.txt > $(DETECTOR)/fonts.txt
	@$(BIN)/python langdata/needs.py $(DETECTOR)/fonts.txt

build/detector.weights: build/eng/lines.txt build/eng/documents/done | detector-needs
	PYTHONPATH=langdata/eng$${PYTHONPATH:+:$$PYTHONPATH} $(BIN)/python $(DETECTOR_SOURCES)/train.py \
	  build/eng $@ $(or $(DETECTOR_TILES),170000) 0.003
