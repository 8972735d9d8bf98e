"""The subcommand that runs the service."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from kasen_geo.cli.options import Jobs, Lang, said
from kasen_geo.cli.terminal import terminal
from kasen_geo.messages import InputError, Text
from kasen_geo.service.settings import Limits, Settings

app = typer.Typer()
_USUAL = Settings()


@app.command(help=said("Serve the page and the HTTP API.", "ウェブ画面とHTTP APIを提供します。"))
def serve(
    context: typer.Context,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help=said("0 takes any free one", "ポート番号（0は空きポート）"))
    ] = _USUAL.port,
    host: Annotated[
        str,
        typer.Option(help=said("Beyond loopback, it needs a token", "待ち受けアドレス（外部公開にはトークンが必要）")),
    ] = _USUAL.host,
    data: Annotated[Path, typer.Option(help=said("The folder of the jobs", "ジョブの保存先フォルダ"))] = _USUAL.folder,
    token: Annotated[
        str | None,
        typer.Option(envvar="KASEN_TOKEN", help=said("What every request must give", "全要求に必要なトークン")),
    ] = None,
    max_upload: Annotated[
        int, typer.Option(min=1, metavar="MB", help=said("The largest upload", "アップロードの上限"))
    ] = _USUAL.limits.upload_mb,
    max_batch: Annotated[
        int, typer.Option(min=1, metavar="ROWS", help=said("The largest batch", "一括処理の行数の上限"))
    ] = _USUAL.limits.batch_rows,
    max_queue: Annotated[
        int, typer.Option(min=1, metavar="JOBS", help=said("The longest queue", "待ち行列の上限"))
    ] = _USUAL.limits.queue,
    jobs: Jobs = None,
    lang: Lang = None,
) -> None:
    with terminal(lang or context.obj) as screen:
        limits = Limits(upload_mb=max_upload, batch_rows=max_batch, queue=max_queue)
        settings = Settings(
            folder=data, host=host, port=port, token=token, jobs=jobs, language=screen.language, limits=limits
        )
        if not all(map(find_spec, ("fastapi", "uvicorn", "python_multipart"))):
            raise InputError(
                'the service is not installed. In the folder of kasen-geo\'s source, run: pip install ".[service]"',
                'サービスが未導入です。kasen-geo のソースのフォルダで次を実行してください: pip install ".[service]"',
            )
        from kasen_geo.service import app as service

        def announce(url: str) -> None:
            screen.say(
                Text(
                    f"Serving {url} from {data}; Ctrl+C stops it",
                    f"{url} で起動しました（保存先 {data}、終了は Ctrl+C）",
                )
            )

        service.serve(settings, announce)
