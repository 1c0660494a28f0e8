"""The command `reltools lab`: unpack the book into a reader's folder, and open it in JupyterLab."""
