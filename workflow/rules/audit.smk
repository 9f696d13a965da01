# The claims of the thesis, as printed. What would take more than the scale's effort stays unchecked.

AUDIT_SECONDS = {"quick": 0.02, "standard": 6, "thesis": 120}[SCALE]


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
    threads: 8
    resources:
        mem_mb=2000,
        runtime=30,
    conda:
        ENVIRONMENT
    shell:
        "{params.python:q} -m gridcert audit {input.claims:q} --use results/certificates --threads {threads} "
        "--effort {params.effort} --time-limit 600 --errata {output.page:q} --json "
        "2>&1 > {output.results:q} | tee {log:q} >&2"
