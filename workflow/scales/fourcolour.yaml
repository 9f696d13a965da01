- name: classical
  scales: [quick, standard, thesis]
  certificates:
    kempe-errera: theorem four-colour --kempe
    wernicke: discharge --forbid wernicke --propose

- name: rings-8
  scales: [quick]
  certificates:
    rings-8: reduce --up-to-ring 8
  publish: false

- name: rings-10
  scales: [standard, thesis]
  certificates:
    rings-10: reduce --up-to-ring 10

- name: rsst
  scales: [standard, thesis]
  certificates:
    four-colour-rsst: theorem four-colour --data {data}
  threads: 2
  mem_mb: 2000
  needs_data: true
