"""Block diagrams, fault trees and state diagrams. Each is drawn from the model itself."""
