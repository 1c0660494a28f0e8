# The same packages as pyproject.toml; a test keeps the two in step. Use it in this folder, since it installs `-e .`.
# Tried with micromamba on Linux, where chapter 07 then passed nbval. CI does not build it, and conda itself is untried.
name: reltools-book
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - defusedxml>=0.7
  - ipykernel>=6.29
  - ipython>=8.18
  - ipywidgets>=8.1
  - jupyter_client>=8.6
  - jupyter_server>=2.14
  - jupyterlab>=4.3.4
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - packaging>=24
  - pillow>=10.3
  - scipy>=1.15
  - sympy>=1.13
  # The extra `teach`, for grading
  - jinja2>=3.1
  - markupsafe>=2.1.2
  - nbgrader>=0.9.5
  - psutil>=5.9
  - pyzmq>=25.1
  - sqlalchemy>=2.0
  - tqdm>=4.66
  # For the tests
  - hypothesis>=6.100
  - mpmath>=1.3
  - mypy>=1.11
  - nbval>=0.11
  - pytest>=8.2
  - pytest-xdist>=3.6
  - pyyaml>=6
  - ruff>=0.6
  - pip
  - pip:
      - playwright>=1.45
      - -e .
