# certificates/ is only ever an input: `publish` copies into it, and nothing else can delete from it.

for batch, files, memory, minutes in published_batches():

    rule:
        name:
            re.sub(r"\W", "_", f"verify_{batch}")
        input:
            certificates=files,
            checkers=CHECKERS,
        output:
            f"results/published/{SCALE}/{batch}.json",
        log:
            f"results/logs/published/{batch}.log",
        params:
            python=PYTHON,
            steps=STEPS,
            heavy="" if SCALE == "thesis" else "--leave-heavy",
        resources:
            mem_mb=memory,
            runtime=minutes,
        conda:
            ENVIRONMENT
        shell:
            "{params.python:q} {params.steps:q} --log {log:q} --threads {threads} "
            "check {params.heavy} {output:q} {input.certificates:q}"


rule published_theorems:
    input:
        [f"results/published/{SCALE}/{batch[0]}.json" for batch in published_batches()],
    output:
        PUBLISHED_THEOREMS,
    log:
        "results/logs/published/theorems.log",
    params:
        python=PYTHON,
        steps=STEPS,
    localrule: True
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        ENVIRONMENT
    shell:
        "{params.python:q} {params.steps:q} --log {log:q} theorems {output:q} {input:q}"


rule publish:
    input:
        verdicts(job for job in JOBS if job.publish and not job.needs_data),
    log:
        "results/logs/publish.log",
    params:
        python=PYTHON,
        steps=STEPS,
    localrule: True
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        ENVIRONMENT
    shell:
        "{params.python:q} {params.steps:q} --log {log:q} publish {input:q}"
