"""The code behind `reltools assign` and `reltools grade`. The commands are public, but these modules are not.

`folder` reads and writes the course folder, and `assignments` holds what the instructor has set. Every other module
may use these two.

An upload passes through four folders, in this order. Each folder imports only from the folders before it.

1. `intake` lists the uploads, finds whose each one is, and reads its cells.
2. `running` runs the cells in a sandbox, and records the answers as plain data.
3. `marks` compares those answers with the keys, and adds the marks that a person has entered.
4. `reports` writes the tables of grades, the feedback and the report on the class.

The commands use those folders, and no folder imports a command.

- `release` is `reltools assign`. It writes the notebook from `handout`, and the zip from `gradescope`.
- `grading` is `reltools grade`. It asks `planning` which uploads need to be run.
- `gradescope_run` grades one submission on Gradescope.
"""
