# Japanese
RECIPES += jpn
jpn_WORDFREQ = ja
jpn_OPTIONS = --characters 3200 --include abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ〇
