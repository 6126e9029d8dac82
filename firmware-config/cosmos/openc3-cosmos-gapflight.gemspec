Gem::Specification.new do |gem|
  gem.name = 'openc3-cosmos-gapflight'
  gem.summary = 'Commands and telemetry of a GapFlight instrument'
  # COSMOS refuses to install a plugin without one.
  gem.description = 'The UDP interface and the XTCE dictionary of a GapFlight instrument.'
  gem.authors = ['GapFlight']
  gem.license = 'MIT'
  # COSMOS takes a plugin as an upgrade only if its version is new.
  gem.version = Time.now.utc.strftime('1.0.%Y%m%d%H%M%S')
  gem.files = Dir['plugin.txt', '{lib,targets}/**/*']
end
