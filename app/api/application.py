"""Puts the routes and the middleware together."""

from typing import Any

from fastapi import Depends, FastAPI, Request
from starlette.middleware.cors import CORSMiddleware

from app import VERSION
from app.api.context import ServerContext
from app.api.gate import Gate
from app.api.observer import Observer
from app.api.problems import MEDIA_TYPE, Problem, handle_errors
from app.api.routes import archive, clips, jobs, keys, models, operation, searches
from app.api.routes.pages import add_pages
from app.errors import InvalidOption

_PROBLEM = {"description": "A problem", "content": {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}}


class Application(FastAPI):
    def openapi(self) -> dict[str, Any]:
        """Adds what the middleware does, which FastAPI cannot see."""
        schema = super().openapi()
        schema["components"]["schemas"]["Problem"] = Problem.model_json_schema()
        schema["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        schema["security"] = [{}, {"key": []}]
        return schema


def create_application(context: ServerContext) -> FastAPI:
    app = Application(
        title="motionsearch",
        summary="Find motion-capture clips by example.",
        version=VERSION,
        docs_url=None,
        redoc_url=None,
        responses={"4XX": _PROBLEM, "503": _PROBLEM, "507": _PROBLEM},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.context = context
    for resource in (searches, clips, models, jobs, archive, keys):
        app.include_router(resource.router, dependencies=[Depends(_refuse_stray_query)])
    app.include_router(operation.router)
    add_pages(app)
    handle_errors(app)
    app.add_middleware(Gate, context=context)
    if context.settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=context.settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["X-Request-ID", "X-Clip-Change", "Retry-After", "Content-Disposition"],
        )
    app.add_middleware(Observer, context=context)
    return app


async def _refuse_stray_query(request: Request) -> None:
    """`POST /v1/search?k=5` must not look as if it had worked."""
    if request.query_params and not request.scope["route"].dependant.query_params:
        raise InvalidOption(
            f"This route takes no query parameters, but got {', '.join(request.query_params):.200}. "
            "Options go in its body; /docs lists them."
        )
