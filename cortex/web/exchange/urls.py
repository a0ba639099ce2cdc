from django.urls import path

from cortex.web.exchange import views

urlpatterns = [
    path("w/<workspace:slug>/import", views.start, name="import-start"),
    path("imports/<import:import_id>", views.read, name="import"),
    path("imports/<import:import_id>/report.json", views.download_report, name="import-report"),
    path("imports/<import:import_id>/confirm", views.confirm, name="import-confirm"),
    path("imports/<import:import_id>/discard", views.discard, name="import-discard"),
]
