package dev.hrrs.net.internal;

import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.Http2RemoteFlowController.FlowControlled;

/** Runs when all that a stream queued before it has been written. */
record AfterData(Runnable action) implements FlowControlled {

  @Override
  public int size() {
    return 0;
  }

  /** The stream has closed meanwhile. */
  @Override
  public void error(ChannelHandlerContext context, Throwable cause) {}

  @Override
  public void writeComplete() {
    action.run();
  }

  @Override
  public void write(ChannelHandlerContext context, int allowedBytes) {}

  @Override
  public boolean merge(ChannelHandlerContext context, FlowControlled next) {
    return false;
  }
}
