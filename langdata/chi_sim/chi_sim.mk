# Simplified Chinese
RECIPES += chi_sim
chi_sim_WORDFREQ = zh
chi_sim_OPTIONS = --characters 5000 --words 200000 \
  --include abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ〇
