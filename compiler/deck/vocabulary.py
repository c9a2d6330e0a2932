"""What we know of Eclipse's keywords. Any other goes to Flow as it stands."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


SECTIONS = ("RUNSPEC", "GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE")
TIME_STEPS = _words("TSTEP DATES")
OPERATORS = _words("EQUALS COPY MULTIPLY ADD")

# Their records give way to the study's controls, for the wells that it names.
CONTROLS = _words("""
    WCONPROD WCONHIST WCONINJE WCONINJH WELTARG WELCNTL WTMULT WTADD WELOPEN WTEST WCYCLE
""")
# These give a well connections whose cells only Flow knows.
TRAJECTORIES = _words("COMPTRAJ COMPDATL COMPDATM")
# These still apply on Flow, where they can overrule the study's controls.
OVERRULING = _words("GCONPROD GCONINJE GCONSALE WECON WECONINJ GECON CECON ACTIONX LIFTOPT")
# What an injector's stream carries. Flow accepts these only once it knows the well's fluid.
ADDITIVES = _words("WSOLVENT WPOLYMER WFOAM WSALT WTRACER WTEMP WINJTEMP WMICP")

# These size arrays, name things, choose output or tune a solver: they change no answer.
HARMLESS = _words("""
    TITLE ECHO NOECHO MESSAGES MESSAGE NOWARN WARN DEBUG EXTRAPMS NOINSPEC NORSSPEC MONITOR NOMONITO
    TABDIMS EQLDIMS REGDIMS WELLDIMS VFPPDIMS VFPIDIMS AQUDIMS FAULTDIM SMRYDIMS UDQDIMS UDADIMS
    ACTDIMS WSEGDIMS NUMRES NSTACK NUPCOL MEMORY CPR IMPLICIT IMPES BLACKOIL GRIDOPTS NONNC NOSIM
    UNIFIN UNIFOUT FMTIN FMTOUT MULTIN MULTOUT INIT GRIDFILE NOGGF SPECGRID MAPAXES MAPUNITS
    OLDTRAN NEWTRAN FILLEPS GRUPTREE WLIST COMPLUMP COMPORD SAVE OUTSOL TUNING
    TUNINGDP NEXTSTEP FAULTS PIMTDIMS MSGFILE FLUXNUM MULTNUM OPERNUM WRFT WRFTPLT GDORIENT INSPEC
    RSSPEC UNIFSAVE UNIFOUTS MULTOUTS NOWARNEP MESSOPTS MESSSRVC FORMFEED PARALLEL LICENSES BIGMODEL
    FULLIMP NOCASC NRSOUT EPSDEBUG EPSDBGS WELDEBUG SUMTHIN UDQPARAM UDTDIMS TRACERS TRACER WTRACER
    DATUM DATUMR DATUMRX ZIPPY2 ZIPP2OFF TUNINGL TUNINGS WSEGITER CART
""")

# The items that are words of the format, such as OPEN, and not names that the user chose.
OPTION_ITEMS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(OPERATORS, (0, 1)),
    **dict.fromkeys(("DATES", "WELOPEN", "WELTARG"), (1,)),
    **dict.fromkeys(("WCONPROD", "WCONHIST", "WCONINJH"), (1, 2)),
    "WCONINJE": (1, 2, 3),
    "WELSPECS": (5, 7, 8, 9),
    "COMPDAT": (5, 12),
}
# Keywords that name a file. The last two name a binary one.
FILES = _words("INCLUDE GDFILE IMPORT")

CELL_SIZES = _words("DX DY DZ TOPS")
SPACINGS = _words("DXV DYV DZV")
ROCK_ARRAYS = _words(
    "PERMX PERMY PERMZ PORO NTG ACTNUM MULTPV MULTX MULTY MULTZ MULTX- MULTY- MULTZ-"
)
REGION_ARRAYS = _words("SATNUM PVTNUM EQLNUM ROCKNUM FIPNUM")
STATE_ARRAYS = _words("PRESSURE SWAT SGAS RS")
_EDITS = OPERATORS | _words("BOX ENDBOX")

# What the built-in simulator models, by section.
MODELLED = {
    "RUNSPEC": _words("DIMENS OIL WATER GAS DISGAS FIELD METRIC START"),
    "GRID": CELL_SIZES | SPACINGS | ROCK_ARRAYS | _EDITS | _words("MINPV MINPORV GRIDUNIT"),
    "EDIT": _words("BOX ENDBOX"),
    "PROPS": _words("PVTO PVDO PVCDO PVDG PVTW ROCK DENSITY SWOF SGOF SWFN SGFN SOF2 SOF3"),
    "REGIONS": REGION_ARRAYS | _EDITS,
    "SOLUTION": STATE_ARRAYS | _EDITS | _words("EQUIL RSVD PBVD"),
    "SCHEDULE": CONTROLS | TIME_STEPS | _words("WELSPECS COMPDAT WPIMULT WEFAC WHISTCTL UDQ"),
}
KNOWN = frozenset(SECTIONS).union(HARMLESS, FILES, _words("END ENDINC ENDSKIP"), *MODELLED.values())
# Unless they have a `shape_of`, their data holds no word.
NUMERIC = KNOWN - _words("START SPECGRID PINCH MESSAGE AQUANCON EHYSTR MULTREGT DRSDT SAVE")


def is_harmless(name: str) -> bool:
    """FIPxxx are regions to report on; TVDPxxx and TBLKxxx place passive tracers."""
    return name in HARMLESS or name.startswith(("RPT", "FIP", "TVDP", "TBLK"))
