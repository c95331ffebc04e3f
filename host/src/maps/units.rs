//! Positions in metres, or in degrees of longitude and latitude.

/// What the two numbers of a position are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Units {
    #[default]
    Metres,
    /// Longitude, then latitude, on WGS 84.
    Degrees,
}

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

impl Units {
    /// How many metres `to` lies east and north of `from`. Degrees are projected at the latitude
    /// halfway between the two, which is made for a road's length and not for a continent's.
    pub fn offset(self, from: [f64; 2], to: [f64; 2]) -> [f64; 2] {
        let [east, north] = [to[0] - from[0], to[1] - from[1]];
        if self == Self::Metres {
            return [east, north];
        }
        let (sin, cos) = libm::sincos((from[1] + north / 2.0).to_radians());
        let flattening = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
        let across = EQUATORIAL_RADIUS / flattening.sqrt();
        let along = across * (1.0 - ECCENTRICITY_SQUARED) / flattening;
        [
            libm::remainder(east, 360.0).to_radians() * across * cos,
            north.to_radians() * along,
        ]
    }

    /// The distance between two positions, in metres.
    pub fn metres(self, from: [f64; 2], to: [f64; 2]) -> f64 {
        let [east, north] = self.offset(from, to);
        libm::hypot(east, north)
    }

    /// What a position is, for the reader of a route.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Metres => "x,y in metres",
            Self::Degrees => "longitude,latitude in degrees",
        }
    }
}
