"""The HTTP service and its page.

``app`` gives each job a route, which ``openapi`` describes. An ``endpoint`` reads the options
(``body``), checks them against the ``limits``, and hands a ``task`` to a process of the ``pool``,
which answers it (``work``). ``failures`` words every reply that is not an answer. ``page`` serves
``static/``, and ``server`` runs the whole.
"""
