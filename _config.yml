title: halieutics
author: The halieutics developers
copyright: "2026"

# The repository's public address switches on its button, Binder's, and “Dispute this”. The workflow
# finds it, and the site's address below; set them here to override that, or to publish elsewhere.
repository:
  url: ""
  branch: main

only_build_toc_files: true
exclude_patterns: [_build, .venv*, .git, .github, .*_cache, lib, press, tests, docs, dist, notebooks, "**.ipynb"]

# The extension below runs each chapter with papermill, and hands Sphinx every page as a notebook.
execute:
  execute_notebooks: "off"
  stderr_output: remove  # a warning has already failed the run; what is left is library chatter

parse:
  myst_enable_extensions: [attrs_inline, colon_fence, dollarmath]

html:
  # The site's public address completes the link in every citation and notebook.
  baseurl: ""
  extra_footer: Text and figures are under CC BY 4.0, and code is under the MIT licence.

launch_buttons:
  notebook_interface: jupyterlab

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents:
    targetname: halieutics.tex

sphinx:
  recursive_update: true
  config:
    extensions:  # Jupyter Book's own list has four more, whose scripts every page would load
      - myst_nb
      - jupyter_book
      - sphinx_comments  # unused, but Jupyter Book passes it a setting
      - sphinx_external_toc
      - sphinx_design
      - sphinx_book_theme
      - halieutics_press.rendering.sphinxext
    nb_custom_formats:
      .md: [nbformat.reads, {as_version: 4}]
    nb_render_markdown_format: myst
    # An equation's LaTeX form has its own environment, which Sphinx would wrap in another.
    nb_mime_priority_overrides: [[latex, image/png, 5], [latex, text/markdown, 35]]
    numfig: false  # figures and equations keep the sources' numbers
    add_module_names: false
    autodoc_inherit_docstrings: false
    autodoc_typehints: none
    autodoc_member_order: bysource
    toc_object_entries: false
    html_domain_indices: false
    html_copy_source: false
    html_context: {default_mode: auto}
    html_theme_options: {navbar_persistent: [], use_download_button: false}
    latex_toplevel_sectioning: chapter
    latex_domain_indices: false
    latex_elements:
      makeindex: ""
      printindex: ""
      papersize: a4paper
      extraclassoptions: openany,oneside
      figure_align: H
      fvset: \fvset{fontsize=\footnotesize}
      preamble: |
        \usepackage{caption}\captionsetup{labelformat=empty,font=small}
        \newenvironment{sphinxclassclaim}
          {\par\medskip\needspace{6\baselineskip}\hrule\smallskip\small\setlength{\parskip}{3pt}}{\par}
      # Numbered sections would be taken for the sources' own.
      tableofcontents: |
        \setcounter{secnumdepth}{0}\renewcommand{\contentsname}{Contents}\sphinxtableofcontents
        \chapter*{Introduction}\markboth{}{}
