//! What an observer can conclude from the replies of a vehicle.
