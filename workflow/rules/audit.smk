# The claims of the thesis, as printed. What would take more than the scale's effort stays unchecked.

AUDIT_SECONDS = {"quick": 0.02, "standard": 2, "thesis": 3600}[SCALE]


rule errata:
    input:
        claims=BASE / "workflow" / "claims" / "talon-2019.toml",
        verdicts=verdicts(JOBS),
        checkers=CHECKERS,
        engine=engine_sources("audit"),
    output:
        page=ERRATA,
        results=AUDIT,
    log:
        "results/logs/errata.log",
    params:
        python=PYTHON,
        effort=AUDIT_SECONDS,
        limit=max(600, 2 * AUDIT_SECONDS),
    threads: 8
    resources:
        mem_mb=6000 if SCALE == "thesis" else 2000,
        runtime=120 if SCALE == "thesis" else 15,
    conda:
        ENVIRONMENT
    shell:
        "{params.python:q} -m gridcert audit {input.claims:q} --use results/certificates --threads {threads} "
        "--effort {params.effort} --time-limit {params.limit} --errata {output.page:q} --json "
        "2>&1 > {output.results:q} | tee {log:q} >&2"
