"""The part that each ordinary word can play in a requirement, as patterns over lower-case text."""

_THAN = {
    "below": "less|lower|smaller|slower|fewer|shorter|sooner|earlier|better|closer|tighter|colder",
    "above": "more|greater|higher|larger|bigger|faster|longer|later|worse|further|farther|warmer|hotter",
}
_RUN = "run|simulation|recording|test|mission|scenario|session"
USUAL_MODES = "wait|detumbl(?:e|ing)|sun|nadir|target|safe|standby|nominal|science|acquisition|survival"

RELATIONS = {
    "below": rf"below|under|beneath|(?:{_THAN['below']}) than|<|short of",
    "above": rf"above|beyond|past|exceed\w*|surpass\w*|(?:{_THAN['above']}) than|in excess of|>",
    "at most": rf"at most|no (?:{_THAN['above']}) than|up to|(?:limited|restricted|capped|bounded) (?:to|at|by)"
    r"|(?:a )?maximum of(?= [-+±\d])|at or (?:below|under)|(?:less than|below) or equal to|<=|≤|at worst",
    "at least": rf"at least|no (?:{_THAN['below']}) than|(?:a )?minimum of(?= [-+\d])|at or above"
    r"|(?:greater than|more than|above) or equal to|>=|≥",
    "exactly": "exactly|precisely|equal to|equals",
}
AFTERTHOUGHTS = {
    "at most": rf"or (?:{_THAN['below']}|below|under)(?! than)",
    "at least": rf"or (?:{_THAN['above']}|above|over)(?! than)",
}
MEASURES = {
    "mean": r"(?:time-)?averag\w*|mean",
    "rms": r"rms|root[- ]mean[- ]square",
    "peak": r"peaks?|peaking|worst-case|worst",
    "highest": r"maximum|max|highest|largest|greatest",
    "minimum": r"minimum|lowest|smallest",
    "span": r"peak[- ]to[- ]peak|var(?:y|ies|iations?)|swings?|fluctuat\w+|spread|wanders?|drifts?",
    "deviation": r"standard deviation|std",
    "integral": r"integral|integrated",
    "overshoot": r"overshoot\w*",
    "final": r"final(?! [\d.]+ ?(?:s|sec|min|h))",
    "rate": r"rate of change|(?:ac|de)celerat\w+",
}
WORDS = {
    "not": r"never|not|no|cannot|can't|\w+n't|neither|none|at no (?:time|point|moment)|under no circumstances"
    r"|prohibited|forbidden|inhibited|avoid\w*",
    "modal": "shall|must|should|will|needs? to|has to|have to|is required to",
    "may": "may|can|is allowed to|is permitted to",
    "be": "is|are|be|been|being|was|were|has|have|had|reads?|runs?|running|operat(?:es?|ing)|spins?|spinning|turning"
    r"|draws?|drawn|consum(?:es?|ed|ing)|uses?|used|stores?|stored|carr(?:y|ies)|deliver\w*|produc\w+|provid\w+"
    r"|suppl\w+"
    r"|appl(?:y|ies|ied)|lies?|sits?|occurs?|happens?|shows?",
    "stay": r"stay(?:s|ed|ing)?|remain\w*|keeps?|kept|holds?|held|maintain\w*|dwell\w*|lasts?(?! [\d.]+ ?(?:s|sec"
    r"|min|h))"
    r"|lasting|lasted|persist\w*|linger\w*|sustain\w*|continues?",
    "spend": r"spen[dt]\w*|duty[- ]cycle|fraction|share|on-time|residence",
    "rise": r"ris(?:e|es|en|ing)|rose|climb\w*|increas\w+|grow\w*|warms?|spun up|spins? up",
    "fall": r"fall(?:s|en|ing)?|fell|drop\w*|decreas\w+|dip(?:s|ped|ping)?|reduc\w+|damp\w*|decay\w*|slow(?:s|ed)?"
    r"|sinks?"
    r"|cools?|down|unload\w*|desaturat\w+|detumbled|detumbles",
    "become": r"reach\w*|gets?|got|getting|becom\w+|became|comes?|came|achiev\w+|attain\w*|brings?|brought|go(?:es"
    r"|ne|ing)?"
    r"|went|turn(?:s|ed)?|cross\w*|hits?|pass(?:es|ing)? through|puts?|sends?|triggers?|causes?|acquir\w+|ends? up",
    "return": r"recover\w*|return\w*|back|regain\w*|restor\w+|resum\w+|revert\w*|re-?acquir\w+",
    "settle": r"settl\w+|converg\w+|stabili[sz]\w+",
    "enter": r"(?:re-?)?enter\w*|(?:re-?)?entr(?:y|ies)|into|begins?|began|begun|beginning|start(?:s|ed|ing)?|onset"
    r"|ingress"
    r"|engag\w+|selected|initiated",
    "leave": r"leav\w+|left|exit\w*|out of|ends?|ended|ending|egress|emerg\w+|abandon\w*|drops? out of",
    "change": r"chang\w+|transition\w*|switch\w*|toggl\w+|moves?|hands? over",
    "on": r"set|active|true|high|enabled|asserted|up|firing|fires?|energi[sz]ed|in progress",
    "off": r"off|clear|inactive|false|low|disabled|idle|unset|unpowered",
    "turn on": r"rais(?:e|es|ed|ing)|activat\w+|asserts?|trips?|sets|(?:go(?:es|ing)?|turn\w*|com(?:es?|ing)"
    r"|switch\w*) (?:on|high)",
    "turn off": r"clear(?:s|ed|ing)|deactivat\w+|de-?assert\w*|lowered|released|(?:go(?:es|ing)?|turn\w*"
    r"|switch\w*) (?:off|low)",
    "take": r"takes?|taking|taken|delay|latency",
    "while": r"while|whilst|during|throughout|(?:for )?(?:as|so) long as|in which|with|for the duration of"
    r"|provided(?: that)?",
    "when": r"when|whenever|if|(?:each|every|any) time(?: that)?(?= the| it| an?y? |\s*\")|in case(?: of)?"
    r"|in the event (?:of|that)|as soon as|upon|in response to",
    "once": r"once|from the (?:moment|time)|after the first time|the first time",
    "after": "after|following|since|post",
    "later": "later|afterwards?",
    "until": "until|till",
    "before": "before|prior to|ahead of",
    "by the time": "by the time|at the (?:moment|time|instant)(?: of| that| when)?",
    "preceded": r"preced(?:ed(?: by)?|es?)|without(?: first| having)?|requires?",
    "followed": "followed by|then|next",
    "except": r"except(?: for)?|excluding|other than|apart from|ignoring|allowing(?: for)?|aside from|not counting"
    r"|save for",
    "outside": "outside(?: of)?",
    "unless": "unless",
    "only": "only(?: ever)?|solely",
    "and": "and|but|nor|as well as|where|whereas|yet",
    "or": "or",
    ",": "[,;:]",
    "in": "in|across",
    "on_": "on|at",
    "for": "for",
    "over": "over",
    "of": "of",
    "from": "from|starting(?: from| at)?(?= [\\d.]+)",
    "to": "to",
    "by": "by",
    "within": "within|inside",
    "each": "each|every|per",
    "all": "all",
    "any": "any|either|whichever|at least one|one of",
    "both": "both",
    "first": "first|initial|opening",
    "last": "last|final|closing",
    "window": r"windows?|intervals?|periods?|span|sliding|moving|rolling",
    "stretch": r"(?:stay|visit|episode|spell|excursion|pass|phase|cycle|burst|session|activation)s?(?= in| of| to"
    r"| with| above| shall| lasts?)"
    r"|episodes?|spells?|excursions?|phases?|single|individual",
    "unbroken": r"at a (?:time|stretch)|continuous(?:ly)?|consecutive(?:ly)?|in a row|without (?:a )?(?:break"
    r"|interruption)"
    r"|uninterrupted|unbroken|straight|on end|in one go|contiguous",
    "total": r"(?:in )?total|altogether|cumulative\w*|accumulat\w+|combined|in all(?=$|,)|overall|adds? up to|summed"
    r"|together",
    "at once": r"at the same time|simultaneous(?:ly)?|at once|concurrently|overlap\w*",
    "sometime": r"at some (?:time|point|moment)|eventually|in the course of",
    "for good": r"there(?:after)?|so|for good|permanently|from then on|for the (?:rest"
    rf"|remainder)(?: of the (?:{_RUN}))?",
    "at the end": rf"(?:at|by) the (?:very )?end(?: of the (?:{_RUN}))?|ends? the (?:{_RUN})|(?:when"
    rf"|before) the (?:{_RUN}) ends",
    "previous": "preceding|previous|past|prior(?! to)",
    "between": "between",
    "comparison": "two|two or more|a single(?= wheel)|more|less|minus|plus|difference|tracks?|second|third",
    "apart": "apart|separated by|spaced",
    "in order": r"in (?:that |this |the )?(?:order|sequence)|sequence|in turn",
    "magnitude": r"(?:in )?(?:magnitude|absolute (?:value|terms)|absolute|size)|norm|in (?:either"
    r"|both) (?:directions?|senses?)"
    r"|either (?:way|sign|direction)|of either sign|whichever way(?: \w+ \w+)?|regardless of (?:sign|direction)"
    r"|north or south|positive or negative",
    "signed": "signed",
    "commanded": r"command(?:ed|s)?|demand(?:ed|s)?|request(?:ed|s)?",
    "generated": r"generat\w+|(?:solar )?(?:arrays?|panels?)|harvest\w*|collect\w*",
    "energy": "energy",
    "wheels": r"(?:reaction[- ])?wheels?(?:'s?)?",
    "each axis": r"(?:(?:on|about|in|for|around|along) )?(?:each|every|all|per|the)[- ](?:of the )?(?:three "
    r"|3 )?(?:body )?(?:ax[ie]s|components?)"
    r"|axis by axis",
    "any axis": r"(?:(?:on|about|in|for|around|along) )?any (?:one |single )?(?:body )?(?:axis|component)|axis"
    r"|components?",
    "the mode": "modes?",
    "zero": "zero(?: speed)?|sign",
    "reverses": r"revers\w+(?: direction)?",
    "time": r"(?:of )?(?:the )?time",
    "it": "it|them|they",
}
FILLERS = (
    rf"(?:(?:over|during|for|in|throughout|across) )?(?:the|a) (?:whole |full |entire |complete )?(?:{_RUN})"
    rf"|(?:(?:of|from|after|since) )?(?:the )?(?:start|beginning|outset)(?: of the (?:{_RUN}))?(?! of| in)"
    r"|(?:until|for as long as|as long as|while) (?:the|that|this) mode (?:is |has been )?(?:exited|left|lasts|ends"
    r"|persists)"
    r"|at (?:all times|any (?:time|point|moment)|every (?:instant|moment|sample))|all the time|always|ever|again"
    r"|already|still|also"
    r"|the|an?|its|their|that|this|which|these|there (?:shall be|is|are)(?= no| at| fewer| less| more)|do|does|did"
    r"|spacecraft(?:'s)?|satellite|vehicle|system"
    r"|adcs|aocs|acs|controller|software|automatically|autonomously|value|vector|level|reading|measured|actual"
    r"|successive|subsequent|separate|distinct|direct(?:ly)?|further|onwards?|t ?=|band|range|limits?|bounds?"
    r"|tolerance|threshold|flags?|signal"
    r"|three|four|speeds?|torques?|(?:angular )?momentum|consumption|usage|output|instantaneous|ground[- ]station"
    r"|station"
    r"|as|than|about|around|strictly|fully|electrical|net|mark|elapsed|duration|length|number|count|rate of|again"
    r"|it is|[()]"
)
