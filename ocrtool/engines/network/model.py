"""Loads the network side of a traineddata file."""

from typing import NamedTuple

from ocrtool.engines.ctc.alphabet import Alphabet, build_alphabet
from ocrtool.engines.network.forward import Network
from ocrtool.formats.lstm import LineModel, parse_lstm
from ocrtool.formats.recoder import Codes, parse_recoder
from ocrtool.formats.traineddata import TrainedData
from ocrtool.formats.unicharset import Unicharset, parse_unicharset
from ocrtool.language.charfilter import allowed_unichars
from ocrtool.settings import LanguageSettings


class NetworkModel(NamedTuple):
    network: Network
    unicharset: Unicharset
    codes: Codes
    blank: int
    stored: LineModel  # as the file has it

    def alphabet(self, language: LanguageSettings, source: str) -> Alphabet:
        allowed, classes = (
            allowed_unichars(self.unicharset, language),
            self.network.geometry.classes,
        )
        return build_alphabet(self.unicharset, self.codes, allowed, classes, self.blank, source)


def load_network_model(data: TrainedData) -> NetworkModel:
    source, big_endian = data.place("lstm"), data.big_endian
    embedded = "lstm-unicharset" not in data or "lstm-recoder" not in data
    model = parse_lstm(data["lstm"], source, embedded_charset=embedded, big_endian=big_endian)
    if model.unicharset is None:
        unicharset = parse_unicharset(data.text("lstm-unicharset"), data.place("lstm-unicharset"))
    else:
        unicharset = parse_unicharset(model.unicharset, source)
    if not model.recoded:
        codes: Codes = tuple((index,) for index in range(len(unicharset)))
    elif model.codes is None:
        recoder = data["lstm-recoder"]
        codes = parse_recoder(recoder, data.place("lstm-recoder"), big_endian=big_endian)
    else:
        codes = model.codes
    return NetworkModel(Network(model, source), unicharset, codes, model.blank, model)
