# The opt-in download of the four-colour data, which no other target asks for. It declares no file of the data
# as an output, so that Snakemake never deletes one.


rule fourcolour_download:
    log:
        "results/logs/fourcolour/download.log",
    params:
        python=PYTHON,
        folder=lambda wildcards: DATA or "results/fourcolour-data",
        server=lambda wildcards: str(config.get("fourcolour_server", "https://arxiv.org")),
    localrule: True
    resources:
        mem_mb=500,
        runtime=10,
    conda:
        ENVIRONMENT
    shell:
        "{params.python:q} -m gridcert.fourcolour.download {params.folder:q} {params.server:q} 2>&1 | tee {log:q}"
