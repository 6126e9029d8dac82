require 'openc3/interfaces/udp_interface'

# After a command that found the instrument down, the kernel refuses the next one, which may be safe, and COSMOS
# disconnects. That refusal only tells of the earlier command and is gone once told, so this one is sent again.
class GapflightUdpInterface < OpenC3::UdpInterface
  OLD_NEWS = [Errno::ECONNREFUSED, Errno::EHOSTUNREACH, Errno::ENETUNREACH].freeze

  def write_interface(data, extra = nil)
    super
  rescue *OLD_NEWS
    @write_socket.write(data, @write_timeout)
    return data, extra
  end
end
