"""The exact language, in which each sentence has one meaning and each formula one sentence."""
