import { LanguageClient } from "vscode-languageclient/node";

/** Stops quietly. The library reports each message that a stop cuts off as an error. */
export class Client extends LanguageClient {
  private isStopping = false;

  override dispose(timeout?: number): Promise<void> {
    this.isStopping = true;
    return super.dispose(timeout);
  }

  override error(message: string, data?: unknown, showNotification?: boolean | "force"): void {
    if (this.isStopping) {
      this.debug(message, data, false);
    } else {
      super.error(message, data, showNotification);
    }
  }
}
