/** A DICOM storage node for C-ECHO and C-STORE, which keeps the bytes exactly as they were sent. */
import { once } from 'node:events';
import { BlockList, createServer, isIPv6, type Socket } from 'node:net';
import { Writable } from 'node:stream';
import dimse, { type association, type requests, type responses } from 'dcmjs-dimse';
import { messageOf } from '../../core/errors.ts';
import { dicomFile } from '../../core/formats/dicom-write.ts';
import { senderOf } from '../contract/inbox-settings.ts';
import type { ReceiverSettings } from '../contract/inbox.ts';
import { chosenSyntax, isServed, type Offer, type Refusals, refusalsOf } from './negotiation.ts';

const { PresentationContextResult, RejectReason, RejectResult, RejectSource, Status } = dimse.constants;

// Its log would print what senders say of their patients.
dimse.log.setLevel('silent');

export interface Delivery {
  /** Fails if the file cannot be kept. */
  store(instanceUid: string, file: Uint8Array): Promise<void>;
  /** What the latest sender was refused, if anything. */
  report(refusals: Refusals): void;
}

export interface Receiver {
  /** Whether an accepted sender is connected. */
  isReceiving(): boolean;
}

const OUT_OF_RESOURCES = 0xa700;
const MOST_BYTES = 2e9;

function isListed(senders: readonly string[], caller: string, from: string): boolean {
  const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv6(address) ? 'ipv6' : 'ipv4');
  return senders.map(senderOf).some(({ aeTitle, address }) => {
    if (aeTitle.toUpperCase() !== caller.toUpperCase()) return false;
    if (address === undefined) return true;
    const allowed = new BlockList();
    allowed.addAddress(address, familyOf(address));
    return allowed.check(from, familyOf(from));
  });
}

class Connection extends dimse.Scp {
  isAccepted = false;
  readonly #socket: Socket;
  readonly #settings: ReceiverSettings;
  readonly #delivery: Delivery;
  #file: Uint8Array[] = [];

  constructor(socket: Socket, settings: ReceiverSettings, delivery: Delivery) {
    super(socket, {});
    this.#socket = socket;
    this.#settings = settings;
    this.#delivery = delivery;
    this.on('networkError', () => void socket.destroy());
  }

  override associationRequested(request: association.Association): void {
    const { senders, aeTitle } = this.#settings;
    const [caller, called] = [request.getCallingAeTitle().trim(), request.getCalledAeTitle().trim()];
    const from = this.#socket.remoteAddress ?? '';
    if (!isListed(senders, caller, from))
      return this.#refuse(
        RejectReason.CallingAeNotRecognized,
        `${caller} at ${from} was refused. If it is your scanner, add it to the senders.`,
      );
    if (called.toUpperCase() !== aeTitle.toUpperCase())
      return this.#refuse(
        RejectReason.CalledAeNotRecognized,
        `${caller} was refused: it called ${called}, and this is ${aeTitle}. Make the two titles agree.`,
      );

    const offers = request.getPresentationContexts().map(({ context }): Offer => {
      const [service, syntaxes] = [context.getAbstractSyntaxUid(), context.getTransferSyntaxUids()];
      const offer = { service, syntaxes: [...syntaxes] };
      const syntax = chosenSyntax(offer);
      if (!isServed(offer)) context.setResult(PresentationContextResult.RejectAbstractSyntaxNotSupported);
      else if (syntax) context.setResult(PresentationContextResult.Accept, syntax);
      else context.setResult(PresentationContextResult.RejectTransferSyntaxesNotSupported);
      return offer;
    });
    this.isAccepted = true;
    this.#delivery.report(refusalsOf(caller, offers));
    this.sendAssociationAccept();
  }

  #refuse(reason: number, problem: string): void {
    this.isAccepted = false;
    this.#delivery.report({ problem });
    this.sendAssociationReject(RejectResult.Permanent, RejectSource.ServiceUser, reason);
    this.close();
  }

  /** The library would parse the data set and write it anew, which loses the private tags that hold the shim. */
  override createStoreWritableStream(
    context: association.PresentationContext,
    request: requests.CStoreRequest,
  ): Writable {
    const syntax = context.getAcceptedTransferSyntaxUid();
    // The library itself goes on reading from a sender that it has rejected.
    if (!this.isAccepted || syntax === undefined) throw new Error('No association');
    this.#file = [dicomFile(request.getAffectedSopClassUid(), request.getAffectedSopInstanceUid(), syntax)];
    let bytes = 0;
    return new Writable({
      highWaterMark: MOST_BYTES,
      write: (chunk: Buffer, _, done) => {
        if ((bytes += chunk.length) > MOST_BYTES) this.#socket.destroy();
        else this.#file.push(chunk);
        done();
      },
    });
  }

  override createDatasetFromStoreWritableStream(
    _: Writable,
    __: unknown,
    done: (dataset: InstanceType<typeof dimse.Dataset>) => void,
  ): void {
    done(new dimse.Dataset({}));
  }

  override cStoreRequest(
    request: requests.CStoreRequest,
    reply: (response: responses.CStoreResponse) => void,
  ): void {
    const response = dimse.responses.CStoreResponse.fromRequest(request);
    const parts = this.#file.splice(0);
    if (parts.length === 0 || this.#socket.destroyed) return this.close();
    response.setStatus(Status.Success);
    this.#delivery
      .store(request.getAffectedSopInstanceUid(), Buffer.concat(parts))
      .catch((error: unknown) => {
        this.#delivery.report({ problem: messageOf(error) });
        response.setStatus(OUT_OF_RESOURCES);
      })
      .then(() => reply(response))
      .catch(() => this.#socket.destroy());
  }

  override cEchoRequest(
    request: requests.CEchoRequest,
    reply: (response: responses.CEchoResponse) => void,
  ): void {
    if (!this.isAccepted) return this.close();
    const response = dimse.responses.CEchoResponse.fromRequest(request);
    response.setStatus(Status.Success);
    reply(response);
  }

  override associationReleaseRequested(): void {
    this.isAccepted = false;
    this.sendAssociationReleaseResponse();
  }
}

/** Listens until its process ends. */
export async function startReceiver(settings: ReceiverSettings, delivery: Delivery): Promise<Receiver> {
  const connections = new Set<Connection>();
  // The library's own server cannot be held to one address.
  const server = createServer({ noDelay: true }, (socket) => {
    const connection = new Connection(socket, settings, delivery);
    connections.add(connection);
    socket.on('close', () => connections.delete(connection));
  });
  await once(server.listen(settings.port, settings.address), 'listening');
  return { isReceiving: () => [...connections].some(({ isAccepted }) => isAccepted) };
}
