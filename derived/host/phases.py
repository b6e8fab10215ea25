"""The phases into which the work of a proof is divided, for statistics and displays."""

from enum import StrEnum


class Phase(StrEnum):
    """A kind of work. Its text is what users see, and what saved proofs and batch results hold."""

    # Reading
    HASH_INPUTS = "hash inputs"
    READ_FORMULA = "read formula"
    BUILD_FORMULA = "build formula"
    READ_CERTIFICATE = "read certificate"
    INDEX_TRACE = "index trace"
    LOAD_NEEDED_STEPS = "load needed steps"
    ORDER_STEPS = "order steps"
    READ_PREPROCESSING = "read preprocessing"

    # Translating a formula to clauses, and the theorem back
    EXPAND_UNIVERSALS = "expand universals"
    EXPAND_FUNCTIONS = "expand functions"
    CONVERT_TO_PRENEX_CNF = "convert to prenex CNF"
    CONVERT_TO_CNF = "convert to CNF"
    PROVE_CNF_CONVERSION = "prove CNF conversion"
    PROVE_PRENEXING = "prove prenexing"

    # Solving
    FIND_CERTIFICATE = "find certificate"
    PREPROCESS = "preprocess"
    SAT_SOLVER = "SAT solver"
    READ_SOLVERS_PROOF = "read solver's proof"
    FIRST_ORDER_SEARCH = "first-order search"
    RECONSTRUCT_CERTIFICATE = "reconstruct certificate"
    UNFOLD_PREPROCESSING = "unfold preprocessing"

    # Checking a certificate on plain numbers
    TRIM_PROOF = "trim proof"
    FIND_HINTS = "find hints"
    FIND_PIVOTS = "find pivots"
    FIND_FAULT = "find fault"
    CHECK_STEPS = "check steps"
    CHECK_ALL_STEPS = "check all steps"
    CHECK_DEPENDENCIES = "check dependencies"
    CHECK_AXIOMS = "check axioms"

    # Replaying it in the kernel
    STATE_DEFINITIONS = "state definitions"
    POSE_SAT_PROBLEM = "pose SAT problem"
    REPLAY_RESOLUTION = "replay resolution"
    CHECK_MODEL = "check model"
    CHECK_CUBES = "check cubes"
    ELIMINATE_HYPOTHESES = "eliminate hypotheses"
    CHECK_SAVED_PROOF = "check saved proof"

    # Work on strategies
    BUILD_DECISION_LISTS = "build decision lists"
    BUILD_STRATEGY = "build strategy"
    BUILD_SKOLEM_FUNCTIONS = "build Skolem functions"
    EXTRACT_STRATEGY = "extract strategy"
    SIMPLIFY_CIRCUIT = "simplify circuit"
    SIMPLIFY_STRATEGY = "simplify strategy"

    # Writing
    WRITE_CERTIFICATE = "write certificate"
    WRITE_PREPROCESSING = "write preprocessing"
    WRITE_PAGE = "write page"
    EXPORT = "export"

    # Time and inferences that fall in no other phase
    OTHER = "other"
