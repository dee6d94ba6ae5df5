from importlib import import_module

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules

from apps.core.storage import store


class CoreConfig(AppConfig):
    name = "apps.core"

    def ready(self) -> None:
        import_module("config.celery")
        import_module("apps.core.database")
        import_module("apps.core.turns")
        autodiscover_modules("tasks")  # web processes need the job names too
        store()  # a mistyped address is refused now, not at the first upload
