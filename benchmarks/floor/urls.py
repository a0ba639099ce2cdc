from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from artifacts.models import Artifact
from cortex import urls


class Floor(APIView):
    """One read by primary key, for anyone: no authentication, no permissions and no rate counting."""

    def get(self, request: Request, artifact_id: str) -> Response:
        artifact = Artifact.objects.get(pk=artifact_id)
        return Response({"id": artifact.id, "title": artifact.title, "status": artifact.status})


urlpatterns = [path("api/floor/<slug:artifact_id>", Floor.as_view()), *urls.urlpatterns]
handler400 = urls.handler400
