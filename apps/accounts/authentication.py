from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.db import OperationalError
from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from apps.accounts.models import Token, User, digest
from apps.core.precompiled import precompiled


@precompiled
def _token(hashed: str) -> QuerySet[Token]:
    return Token.objects.select_related("user").filter(digest=hashed, user__is_active=True)


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        token = next(iter(_token(digest(key))), None)
        if token is None:
            raise AuthenticationFailed("This token is not known. Make a new one on your account page.")
        now = timezone.now()
        if token.used_at is None or now - token.used_at > timedelta(minutes=1):
            with suppress(OperationalError):  # a full disk must not stop reading
                Token.objects.filter(pk=token.pk).update(used_at=now)
        return token.user, token


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
